import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import * as z from 'zod';
import { memorySchema } from '../webhooks/health/memory.ts';
import { alertSchema, messageOf } from './alerts/alert.ts';
import { trackedSchema } from './tracker.ts';

const FORMAT = 'fm-webhooks-watch';
const VERSION = 1;

const header = z.object({ format: z.literal(FORMAT), version: z.number() });
const stateSchema = z.object({
  server: z.string(),
  memory: memorySchema,
  problems: z.array(trackedSchema),
  /** By the target's id. */
  unsent: z.record(z.string(), z.array(alertSchema)),
});
export type State = z.infer<typeof stateSchema>;

function parseState(text: string): State {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    // The parser's message quotes the text, and this may be the wrong file, with secrets in it.
    throw new Error('it is not JSON');
  }
  const version = header.safeParse(json).data?.version;
  if (version === undefined) throw new Error('it is not a watcher’s state file');
  if (version > VERSION) throw new Error(`it has version ${version}, so a newer fm-webhooks wrote it`);
  const parsed = stateSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new Error(`it is damaged at ${parsed.error.issues[0]?.path.join('.')}`);
}

/** What the watcher knows, kept across restarts. It holds no secret. */
export class StateFile {
  readonly #path: string;
  #written = '';

  constructor(path: string) {
    this.#path = path;
  }

  /** A file that is absent or empty holds no state yet. */
  load(): State | undefined {
    try {
      const text = existsSync(this.#path) ? readFileSync(this.#path, 'utf8').trim() : '';
      return text === '' ? undefined : parseState(text);
    } catch (error) {
      const advice = 'The file is untouched; move it away to start afresh.';
      throw new Error(`Cannot read the state in ${this.#path}: ${messageOf(error)}. ${advice}`, { cause: error });
    }
  }

  /** Writes beside the file and renames, so that a crash leaves the old state or the new, never half of one. */
  save(state: State): void {
    const text = JSON.stringify({ format: FORMAT, version: VERSION, ...state });
    if (text === this.#written) return;
    const draft = `${this.#path}.tmp`;
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
      // A draft left by a crash would keep its own permissions.
      rmSync(draft, { force: true });
      writeFileSync(draft, text, { mode: 0o600, flush: true });
      renameSync(draft, this.#path);
    } catch (error) {
      throw new Error(`Cannot save the state in ${this.#path}: ${messageOf(error)}`, { cause: error });
    }
    this.#written = text;
  }
}

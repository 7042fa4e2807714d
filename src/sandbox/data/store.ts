import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { messageOf } from '../behaviour/fault.ts';
import { fileSchema } from './model.ts';

const VERSION = 1;

const stateSchema = z.object({
  /** Where the demo's own receivers listened, as the stored webhooks still name them. */
  receivers: z.object({ working: z.url(), down: z.url() }).optional(),
  files: z.array(fileSchema),
});

export type State = z.infer<typeof stateSchema>;

const pathIn = (folder: string): string => join(folder, 'sandbox.json');

export function loadState(folder: string): State | undefined {
  const path = pathIn(folder);
  if (!existsSync(path)) return undefined;
  const unreadable = (cause: string): Error =>
    new Error(
      `Cannot read the sandbox data in ${path}: ${cause}. The file is untouched; move it away to start afresh.`,
    );

  let json: unknown;
  try {
    json = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw unreadable(messageOf(error).replaceAll(/\s+/g, ' '));
  }
  const version = z.object({ version: z.int().positive() }).safeParse(json).data?.version;
  if (version === undefined) throw unreadable('it has no format version');
  if (version > VERSION) {
    throw new Error(
      `The sandbox data in ${path} has format version ${version}. Upgrade fm-webhook-manager to read it.`,
    );
  }
  const parsed = stateSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw unreadable(`${issue?.message} at ${issue?.path.join('.')}`);
}

/** Writes beside the file and renames, so that a crash leaves the old state or the new, never half of one. */
export function saveState(folder: string, state: State): void {
  const path = pathIn(folder);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(draft, JSON.stringify({ version: VERSION, ...state }), { mode: 0o600, flush: true });
    renameSync(draft, path);
  } catch (error) {
    throw new Error(`Cannot save the sandbox data in ${folder}: ${messageOf(error)}`, { cause: error });
  }
}

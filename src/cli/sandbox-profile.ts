import { existsSync, readFileSync, statSync } from 'node:fs';
import * as z from 'zod';
import { profiles } from '../sandbox/behaviour/profiles.ts';
import { quirksSchema } from '../sandbox/behaviour/quirks.ts';
import type { SandboxOptions } from '../sandbox/sandbox.ts';
import { decodeFile, MAX_BYTES } from '../webhooks/manifest/decode.ts';
import { UNKNOWN } from '../webhooks/probes/findings.ts';
import { REPORT_FORMAT, REPORT_VERSION } from '../webhooks/probes/report.ts';
import { counted } from '../webhooks/text/format.ts';
import { fileFault } from './failure.ts';

export interface ChosenProfile {
  options: Pick<SandboxOptions, 'profile' | 'quirks' | 'retryMs' | 'deliveryMs'>;
  /** What the user should know of how a report is played. */
  notes: string[];
}

const DAY_MS = 86_400_000;
const milliseconds = z.number().min(0).max(DAY_MS).optional();

const headSchema = z.object({ format: z.literal(REPORT_FORMAT), version: z.int().positive() });
const entries = z.record(z.string(), z.unknown()).default({});
const findingsSchema = z.object({ quirks: entries, timings: entries });
const playedSchema = z.object({
  quirks: quirksSchema.partial(),
  timings: z.object({ retryMs: milliseconds, deliveryMs: milliseconds }),
});

function readJsonFile(path: string): unknown {
  let bytes: Buffer | undefined;
  try {
    if (statSync(path).size <= MAX_BYTES) bytes = readFileSync(path);
  } catch (error) {
    throw new Error(`Cannot read ${path}: ${fileFault(error)}`);
  }
  if (!bytes) throw new Error(`${path} is too large to be a report.`);
  const { text } = decodeFile(bytes);
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(`${path} is not a report: it is not JSON, or it is cut off.`);
  }
}

function parse<T>(schema: z.ZodType<T>, json: unknown, path: string): T {
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  throw new Error(`${path} has a bad value at ${issue?.path.join('.')}. ${issue?.message}.`);
}

const settled = (found: Record<string, unknown>): Record<string, unknown> =>
  Object.fromEntries(Object.entries(found).filter(([, value]) => value !== UNKNOWN && value !== null));

function readReport(path: string): ChosenProfile {
  const json = readJsonFile(path);
  const version = headSchema.safeParse(json).data?.version;
  if (version === undefined)
    throw new Error(`${path} is not a report. Make one with "fm-webhooks probe --live --output FILE".`);
  if (version > REPORT_VERSION)
    throw new Error(`${path} has format version ${version}. Upgrade fm-webhook-manager to read it.`);
  const found = parse(findingsSchema, json, path);
  const { quirks, timings } = parse(
    playedSchema,
    { quirks: settled(found.quirks), timings: settled(found.timings) },
    path,
  );

  const profile = quirks.spelling === 'older' ? 'older' : 'newer';
  const count = Object.keys(quirks).length;
  const open = Object.keys(found.quirks).filter((name) => Object.hasOwn(quirksSchema.shape, name) && !(name in quirks));
  const foreign = Object.keys(found.quirks).filter((name) => !Object.hasOwn(quirksSchema.shape, name));
  const notes =
    count === 0
      ? [`${path} holds no findings of a live test, so this plays the profile ${profile}, and not that server.`]
      : [
          `Playing ${counted(count, 'finding')} from ${path}. Everything else is as in the profile ${profile}.`,
          ...(open.length > 0 ? [`Unknown in the report, so only a guess here: ${open.join(', ')}.`] : []),
        ];
  if (foreign.length > 0) notes.push(`Left out, since this sandbox has no such quirk: ${foreign.join(', ')}.`);
  return { options: { profile, quirks, ...timings }, notes };
}

/** Takes the name of a profile, or the path of a report. */
export function chooseProfile(given: string): ChosenProfile {
  if (Object.hasOwn(profiles, given)) return { options: { profile: given }, notes: [] };
  if (existsSync(given) || /[./\\]/.test(given)) return readReport(given);
  throw new Error(
    `There is no such profile. Allowed choices are ${Object.keys(profiles).join(', ')}, or a report's file.`,
  );
}

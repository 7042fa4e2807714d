import { setTimeout as pause } from 'node:timers/promises';
import * as z from 'zod';
import { Fault, syntaxError } from '../behaviour/fault.ts';
import type { HostedFile } from '../data/hosted-file.ts';
import { jsonReply, parseBody, WRONG_METHOD, type Call, type Reply } from './exchange.ts';

const bodySchema = z.strictObject({
  scriptParameterValue: z.union([z.string(), z.number(), z.record(z.string(), z.unknown())]).optional(),
});

/** The part of a relay's event that names its record. */
const eventSchema = z.object({ data: z.object({ table: z.string(), rowId: z.int() }) });

function findScript({ data, quirks }: HostedFile, wanted: string): string | undefined {
  const id = quirks.commentsAndScripts ? /^FMSID:(\d+)$/.exec(wanted)?.[1] : undefined;
  if (id !== undefined) return data.scripts[Number(id) - 1];
  return data.scripts.find((name) => name.toLowerCase() === wanted.toLowerCase());
}

function recordNamedIn(parameter: unknown): { table: string; rowId: number } | undefined {
  try {
    return eventSchema.parse(typeof parameter === 'string' ? JSON.parse(parameter) : parameter).data;
  } catch {
    return undefined;
  }
}

/** Edits the record, or gives FileMaker's error for what is missing. */
function stamp(file: HostedFile, field: string, parameter: unknown): { code: number; result: string } | undefined {
  const record = recordNamedIn(parameter);
  const table = record && file.findTable(record.table);
  const row = record && table?.findRow(record.rowId);
  if (!table || !row) return { code: 101, result: 'The parameter names no record of this file.' };
  if (!table.findField(field)) return { code: 102, result: `${table.name} has no field named ${field}.` };
  file.update(table.name, row.id, { [field]: `Stamped at ${new Date().toISOString()}, edit ${row.modId + 1}` });
  return undefined;
}

/** `POST /DB/Script.NAME`. A script runs to its end even if the caller hangs up. */
export async function scriptRoute({ method, segments, body, file }: Call): Promise<Reply> {
  if (method !== 'POST') return WRONG_METHOD;
  const wanted = segments.join('/').slice('Script.'.length);
  if (/^\d|^$|[@&/]/.test(wanted)) throw syntaxError(wanted);
  const parameter = parseBody(bodySchema, body).scriptParameterValue;
  const name = findScript(file, wanted);
  if (name === undefined) throw new Fault(404, 104, '(104): Script is missing');

  const action = file.data.scriptActions?.[name] ?? {};
  if (action.takesMs) await pause(action.takesMs, undefined, { ref: false });
  const failure = action.stamps === undefined ? undefined : stamp(file, action.stamps, parameter);
  const { code = 0, result } = failure ?? action;
  return jsonReply({ scriptResult: { code, resultParameter: result } });
}

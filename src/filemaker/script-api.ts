// Runs scripts. It is no part of `Database`, so that the page loads it only on demand.
import * as z from 'zod';
import { FileMakerError, hasKind, inputError } from './errors.ts';
import { scriptNameProblem } from './script-name.ts';
import type { Transport } from './transport.ts';
import { encodeSegment } from './url.ts';

export interface ScriptCall {
  database: string;
  script: string;
  /** Sent as text, which is what `Get ( ScriptParameter )` gives. So no JSON parser on the way can round a number in it. */
  parameter?: string;
  limitMs?: number;
  signal?: AbortSignal;
}

export interface ScriptResult {
  /** Anything but 0 is a failure. */
  code: number;
  /** What the script gave to `Exit Script`. */
  result: string | undefined;
}

/** Hanging up does not stop a script, so an early limit would only lose its result. */
export const SCRIPT_LIMIT_MS = 3_600_000;
/** FileMaker's error for a script that does not exist. */
export const SCRIPT_IS_MISSING = 104;

const replySchema = z.object({
  scriptResult: z.object({
    code: z.union([
      z.int(),
      z
        .string()
        .regex(/^-?\d+$/)
        .transform(Number),
    ]),
    resultParameter: z.unknown().optional(),
  }),
});

/** Node's codes for a connection that was never made. */
const NOT_CONNECTED = z.object({
  code: z.enum(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH', 'ENETUNREACH']),
  syscall: z.enum(['connect', 'getaddrinfo']).optional(),
});

export const scriptPath = (database: string, script: string): string =>
  `/${encodeSegment(database)}/Script.${encodeSegment(script)}`;

/** Whether a call that failed in this way may have run the script, or be running it still. */
export function mayHaveRun(error: FileMakerError): boolean {
  if (error.code !== undefined || NOT_CONNECTED.safeParse(error.cause).success) return false;
  if (hasKind(error, 'input', 'certificate')) return false;
  // Whatever stands in front of FileMaker gives a 4xx instead of passing a request on, but a 5xx also after doing so.
  const { status = 0 } = error;
  return status < 400 || status >= 500;
}

/** Sends one request, and never a second by itself. */
export async function runScript(transport: Transport, call: ScriptCall): Promise<ScriptResult> {
  const { database, script, parameter, limitMs = SCRIPT_LIMIT_MS, signal } = call;
  const problem = scriptNameProblem(script);
  if (problem) throw inputError(problem);
  const body = parameter === undefined ? undefined : { scriptParameterValue: parameter };
  try {
    const path = scriptPath(database, script);
    const { scriptResult } = await transport.json(
      { method: 'POST', path, database, body, limitMs, signal },
      replySchema,
    );
    const result = scriptResult.resultParameter ?? undefined;
    return { code: scriptResult.code, result: typeof result === 'string' ? result : JSON.stringify(result) };
  } catch (error) {
    if (!(error instanceof FileMakerError) || !isMissingScript(error)) throw error;
    throw error.withMessage({
      message: `FileMaker found no script named ${script} in ${database}.`,
      advice: 'Check the name, and that the account’s privilege set may run the script.',
    });
  }
}

/** Nobody has published the reply for an unknown script, so this takes each likely one. */
export function isMissingScript(error: FileMakerError): boolean {
  const { code, status, kind } = error;
  return code === String(SCRIPT_IS_MISSING) || kind === 'no-table' || (kind === 'server' && status === 404 && !!code);
}

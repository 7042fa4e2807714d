import type * as z from 'zod';
import { FileMakerError } from '../../filemaker/errors.ts';
import { parseJson } from '../../filemaker/json.ts';
import { localErrorSchema } from '../../webhooks/server-api/local-api.ts';

/** Calls the server that the app came from, as opposed to FileMaker. */
export async function callLocal<T>(
  path: string,
  schema: z.ZodType<T>,
  { method = 'GET', body, signal }: { method?: string; body?: unknown; signal?: AbortSignal } = {},
): Promise<T> {
  const failure = (detail: string): FileMakerError =>
    new FileMakerError('unreachable', {
      message: 'The app’s own server did not answer as it should.',
      advice: 'Check that it is still running.',
      detail,
    });
  const sent =
    body === undefined ? {} : { headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(path, { method, signal, cache: 'no-store', ...sent }).catch((error: unknown) => {
    throw failure(String(error));
  });
  const json = parseJson(await response.text());
  const refusal = localErrorSchema.safeParse(json).data;
  if (refusal) throw new FileMakerError('input', { message: refusal.error.message });
  const result = schema.safeParse(json);
  if (!response.ok || !result.success) throw failure(`${path}: HTTP ${response.status}`);
  return result.data;
}

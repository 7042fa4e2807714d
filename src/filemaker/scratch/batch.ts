import { FileMakerError } from '../errors.ts';
import { errorInReply, type Reply } from '../reply.ts';

export interface BatchWrite {
  method: 'POST' | 'PATCH' | 'DELETE';
  /** From the root of the host. */
  url: string;
  body?: object;
}

export const BATCH_TYPE = 'multipart/mixed; boundary=batch';

function partLines({ method, url, body }: BatchWrite, index: number): string[] {
  const json = body === undefined ? '' : JSON.stringify(body);
  const length = new TextEncoder().encode(json).length;
  return [
    '--changeset',
    'Content-Type: application/http',
    'Content-Transfer-Encoding: binary',
    `Content-ID: ${index + 1}`,
    '',
    `${method} ${url} HTTP/1.1`,
    ...(json === '' ? [] : ['Content-Type: application/json', `Content-Length: ${length}`]),
    '',
    json,
  ];
}

/** One change set, which FileMaker commits whole or not at all. */
export function batchBody(writes: readonly BatchWrite[]): string {
  const changeSet = [
    'Content-Type: multipart/mixed; boundary=changeset',
    '',
    ...writes.flatMap(partLines),
    '--changeset--',
  ];
  return ['--batch', ...changeSet, '--batch--', ''].join('\r\n');
}

/** A batch that failed still has the status 200: the error is in one of its parts. */
export function errorInBatch(reply: Reply): FileMakerError | undefined {
  const parts = [...reply.text.matchAll(/^HTTP\/1\.[01] (\d{3})[^]*?\r?\n\r?\n([^]*?)^--/gm)];
  if (parts.length === 0)
    return errorInReply(reply) ?? new FileMakerError('bad-reply', { detail: 'The batch’s reply has no parts.' });
  return parts
    .map(([, status, text = '']) => errorInReply({ status: Number(status), text: text.trim() }))
    .find(Boolean);
}

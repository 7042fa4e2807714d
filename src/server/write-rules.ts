// Which methods the proxy forwards where, so that no record or table of the user's can be edited or deleted through it,
// except by a script. nginx/http.conf holds the same rules.
import { SCRATCH_NAME } from '../filemaker/scratch/name.ts';

/** A file's name holds no slash, however often it is decoded, so it cannot bring a table along. */
const database = String.raw`/fmi/odata/v4/(?![^/]*%(?:25)*(?:2[fF]|5[cC]))[^/?#\\\s]+`;
const scratchRecord = String.raw`${SCRATCH_NAME}\((?:'\w+'|ROWID=\d+)\)`;
const wholeUrl = (resource: string): RegExp => new RegExp(`^(?:/otto)?${database}/(?:${resource})$`);

const WEBHOOK_CALL = wholeUrl(String.raw`Webhook\.(?:GetAll|Add|(?:Get|Delete|Invoke)\(\d+\))`);
const SCRATCH_EDIT = wholeUrl(`${scratchRecord}|FileMaker_Tables/${SCRATCH_NAME}`);
const BATCH = wholeUrl(String.raw`\$batch`);

/** A path segment that starts with `$`, however it is encoded or padded: any other spelling of `$batch` is among these. */
const SYSTEM_SEGMENT = /^[^?]*(?:\/|%(?:25)*(?:2f|5c))(?:\+|%(?:25)*[012][0-9a-f])*(?:\$|%(?:25)*24)/i;

/** Lines are listed and not parsed, so a server that splits the batch in its own way still finds no other write in it. */
const batchLine = [
  String.raw`--[\w-]+`,
  String.raw`(?:Content-Type|Accept): (?:application/http|application/json|multipart/mixed; boundary=[\w-]+)`,
  'Content-Transfer-Encoding: binary',
  String.raw`Content-(?:ID|Length): \d+`,
  String.raw`(?:GET [!-~]+|POST ${database}/${SCRATCH_NAME}|(?:PATCH|DELETE) ${database}/${scratchRecord}) HTTP/1\.1`,
  String.raw`\{[\w":,.]*\}`,
].join('|');
const UNLISTED_LINE = new RegExp(String.raw`(?:^|\r\n)(?!(?:${batchLine})?(?:\r\n|$))`);

export function isMethodAllowed(method: string, url: string): boolean {
  if (method === 'GET') return true;
  // The probes try every method on the webhook calls.
  if (WEBHOOK_CALL.test(url)) return /^(?:POST|PUT|PATCH|DELETE)$/.test(method);
  if (method === 'POST') return BATCH.test(url) || !SYSTEM_SEGMENT.test(url);
  return (method === 'PATCH' || method === 'DELETE') && SCRATCH_EDIT.test(url);
}

/** A batch may read anything, and write to the live test's table only. */
export function isBodyAllowed(method: string, url: string, body: Buffer): boolean {
  if (method !== 'POST' || !BATCH.test(url)) return true;
  return body.length > 0 && !UNLISTED_LINE.test(body.toString('latin1'));
}

import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { asCurl, indentBody, needsRepair, summarize } from './delivery.ts';
import type { Delivery } from '../server-api/local-api.ts';
import { MASK } from '../definition/secrets.ts';

const delivery = (changes: Partial<Delivery>): Delivery => ({
  id: 1,
  receivedAt: '2026-01-01T00:00:00Z',
  method: 'POST',
  path: '',
  headers: {},
  body: '',
  truncated: false,
  status: 200,
  ...changes,
});
const payload = (context: string, value: string) =>
  `{"@odata.context":${JSON.stringify(`fmi/odata/v4/Shop/$metadata#${context}`)},"value":${value}}`;

test.each([
  [payload('Order%20Lines("a")', '[{"a":?},{"a":.5}]'), 'records', '2 records of Order Lines'],
  [payload('Orders("$metadata#FileMaker_Tables(")', '[{"TableName":"x"}]'), 'records', '1 record of Orders'],
  [payload('FileMaker_Tables("TableName")', '[{"TableName":"Orders"}]'), 'schema', 'Definition of Orders'],
  ['{"value":[]}', 'other', 'Not a FileMaker payload'],
  ['<html>', 'other', 'Not a FileMaker payload'],
])('%s is told as %s', (body, kind, text) => {
  expect(summarize(delivery({ body }))).toMatchObject({ kind, text });
});

test('indenting agrees with JSON.stringify', () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 5 }), (value) => {
      expect(indentBody(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2));
    }),
    { seed: 5 },
  );
});

test('indenting keeps what was sent, and invalid JSON is pointed out', () => {
  const body = '{"2":12345678901234567890123,"1":?,"c":.5}';
  expect(indentBody(body)).toBe('{\n  "2": 12345678901234567890123,\n  "1": ?,\n  "c": .5\n}');
  expect(indentBody('a, b')).toBe('a, b');
  expect([body, '{"a":"? .5"}', 'what?'].map(needsRepair)).toEqual([true, false, false]);
});

test.skipIf(process.platform === 'win32')('a shell hands curl the body and headers as they are', () => {
  const body = `@file 'it''s' "$(echo no)" \`echo no\` \\\n!`;
  const headers = { host: 'a', 'content-length': '1', 'content-type': 'text/plain', authorization: `B'$x`, accept: '' };
  const words = (withSecrets: boolean) => {
    const command = asCurl(delivery({ body, headers }), 'http://127.0.0.1:1/a?b&c', withSecrets);
    return execFileSync('sh', ['-c', command.replace(/^curl/, String.raw`printf '%s\0'`)], { encoding: 'utf8' }).split(
      '\0',
    );
  };
  expect(words(true).join('|')).toBe(
    `--globoff|--request|POST|http://127.0.0.1:1/a?b&c|--header|content-type: text/plain|--header|authorization: B'$x|--header|accept;|--data-raw|${body}|`,
  );
  expect(words(false)).toContain(`authorization: ${MASK}`);
});

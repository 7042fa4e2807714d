import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addIdentity, hasKey, keyOf, sentKeyOf, specOf, userHeaders } from './identity.ts';
import { duplicateKeys } from './unfinished.ts';

const definition = { table: 'Orders', url: 'https://a.invalid', select: '', filter: '', notifySchemaChanges: false };
const webhook = (headers = {}, id = 1) => ({ ...definition, id, queue: [], headers });
const named = { 'X-Webhook-Name': 'Accounting' };
const edited = { ...named, 'X-Webhook-Replaces': '7.457af19a' };

test.each([
  ['wh_0123456789abcdef', {}],
  ['orders-to-erp', {}],
  ['ordersSync', {}],
  ['n8n_order_feed', {}],
  ['erp', {}],
  ['nightly-7', named],
  ['accounting.v2', edited],
])('%s is our key beside %j', (key, marks) => {
  const stored = webhook({ ...marks, 'X-Webhook-Key': key });
  expect([keyOf(stored), userHeaders(stored)]).toEqual([key, {}]);
});

test.each([
  ['swordfish', {}],
  ['swordfish', edited],
  ['correct-horse-battery-staple', {}],
  ['1234', {}],
  ['wh_live_4eC39HqLyjWDarjtT1', {}],
  ['orders-secret', named],
  ['orders-api-key', named],
  ['s3cr3t-to-share', named],
  ['kQzXmPwRtYvB', named],
  ['123e4567-e89b-42d3-a456-426614174000', named],
  ['d41d8cd98f00b204e9800998ecf8427e', named],
  ['cGFzc3dvcmQ=', named],
])('%s may be a secret beside %j', (value, marks) => {
  const stored = webhook({ ...marks, 'x-webhook-key': value });
  expect([keyOf(stored), userHeaders(stored)]).toEqual([undefined, { 'x-webhook-key': value }]);
  expect(hasKey(stored, value)).toBe(true);
  expect(duplicateKeys([stored, { ...stored, id: 2 }])).toEqual([]);
});

test('a key and the user’s own X-Webhook-Key read back as written, also after a rename', () => {
  const key = fc.constantFrom(undefined, 'wh_0123456789abcdef', 'orders-sync', 'blue-heron', 'a');
  const secret = fc.constantFrom(undefined, 'swordfish', 'abc', 'orders', 'wh_fedcba9876543210', 'q7Zp2xLm9VtR4sKd');
  fc.assert(
    fc.property(key, secret, fc.constantFrom(undefined, 'Orders', 'Heron'), (key, secret, name) => {
      const headers = secret ? { 'X-Webhook-Key': secret } : {};
      const written = addIdentity({ ...definition, headers }, { name, key });
      const moved = { ...written, table: 'Returns', headers: { ...written.headers, 'X-Webhook-Replaces': '1.0' } };
      for (const stored of [written, specOf(written), moved, specOf(moved)])
        expect([keyOf(stored), userHeaders(stored), sentKeyOf(stored)]).toEqual([key, headers, secret ?? key]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

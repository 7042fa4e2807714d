import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Webhook } from '../../filemaker/webhook.ts';
import { replacesMark } from '../definition/unfinished.ts';
import { exportWebhooks } from './export.ts';
import { parseManifest } from './parse.ts';
import { fill, flatten } from './placeholders.ts';
import { hideUrlSecrets, splitUrl } from '../definition/url-secrets.ts';

const webhook = (changes: Partial<Webhook> = {}): Webhook => ({
  id: 1,
  table: 'Orders',
  url: 'https://erp.example.com/hook',
  select: '',
  filter: '',
  headers: {},
  notifySchemaChanges: false,
  maxFailedAttempts: 0,
  queryHeaders: {},
  queue: [],
  ...changes,
});

test('an export has placeholders for secrets, and nothing that is a default', () => {
  const headers = { Authorization: 'Bearer abc', 'X-Webhook-Key': 'erp', 'X-Webhook-Name': 'To%20ERP', Accept: '${a}' };
  const webhooks = [webhook({ headers, select: '"id", Status,Sizes[2],FMFID:7,"a,b","Line(2)","x/y",*' })];
  expect(JSON.parse(exportWebhooks(webhooks).text)).toEqual({
    version: 1,
    webhooks: [
      {
        key: 'erp',
        name: 'To ERP',
        table: 'Orders',
        url: 'https://erp.example.com/hook',
        select: ['id', 'Status', '"Sizes"[2]', 'FMFID:7', 'a,b', '"Line(2)"', '"x/y"', '*'],
        headers: { Accept: '$${a}', Authorization: '${ERP_AUTHORIZATION}' },
        notifySchemaChanges: false,
      },
    ],
  });
  expect(exportWebhooks(webhooks, { includeSecrets: true }).text).toContain('"Bearer abc"');
});

test.each([
  ['https://me:p@ss@a.example/in', 'https://me:#@a.example/in'],
  ['https://token@a.example/', 'https://#@a.example/'],
  ['https://a.example/in?v=2&code=ab/c==&k=x', 'https://a.example/in?v=2&code=#&k=#'],
  ['https://a.example/services/T01/B02/aB3dE6gH9jK2mN5pQ8sT1vW4', 'https://a.example/services/T01/B02/#'],
  ['https://a.example/webhook/123e4567-e89b-42d3-a456-426614174000', 'https://a.example/webhook/#'],
  ['https://a.example/hooks/catch/1234/3bxk9z/', 'https://a.example/hooks/catch/1234/#/'],
  ['https://a.example/api/v2/orders-to-warehouse-2026', 'https://a.example/api/v2/orders-to-warehouse-2026'],
])('the secrets of %s are hidden and not exported', (url, shown) => {
  expect(hideUrlSecrets(url).replace(/•+/g, '#')).toBe(shown);
  expect(JSON.parse(exportWebhooks([webhook({ url })]).text).webhooks[0].url.replace(/\$\{\w+\}/g, '#')).toBe(shown);
});

test('splitting a URL loses nothing', () => {
  const url = fc.string({ unit: fc.constantFrom('https://', ...':@/?&=#a\n'.split('')) });
  fc.assert(fc.property(url, (text) => splitUrl(text).reduce((all, part) => all + part.text, '') === text));
});

test('each secret gets a name of its own, whatever the order and ids', () => {
  const secret = fc.stringMatching(/^[a-z${}]{1,6}$/);
  const one = fc.record({
    url: fc.tuple(secret, secret).map(([a, b]) => `https://a.example/?t=${a}&t=${b}`),
    headers: fc
      .tuple(
        fc.dictionary(fc.constantFrom('Password', 'Api-Key', 'Api_Key', 'Api-Key-2'), secret),
        fc.constantFrom('fm', 'otto', 'a-b', 'a_b', '%E6%B3%A8', '1'),
      )
      .map(([headers, name]) => ({ ...headers, 'X-Webhook-Name': name })),
  });
  const values = (text: string, secrets = new Map<string, string>()) =>
    parseManifest(text).entries.map(({ url, headers }) =>
      [url, ...headers.map(([, value]) => value)].map((template) => flatten(fill(template, secrets))),
    );
  fc.assert(
    fc.property(fc.array(one, { maxLength: 6 }), (specs) => {
      const numbered = (list: typeof specs) => list.map((spec, id) => webhook({ ...spec, id }));
      const { text, secrets } = exportWebhooks(numbered(specs));
      expect(values(text, secrets)).toEqual(values(exportWebhooks(numbered(specs), { includeSecrets: true }).text));
      expect(exportWebhooks(numbered(specs.toReversed()))).toMatchObject({ text, secrets });
    }),
  );
});

test('temporary webhooks, the old side of an edit and a second use of a key are left out, with a note', () => {
  const old = webhook({ headers: { 'X-Webhook-Key': 'k' } });
  const { text, notes } = exportWebhooks([
    old,
    webhook({ id: 2, filter: 'new', headers: { ...old.headers, 'X-Webhook-Replaces': replacesMark(old, old) } }),
    webhook({ id: 3, headers: { 'X-Webhook-Temporary': '1' } }),
    webhook({ id: 4, filter: 'twin', headers: old.headers }),
  ]);
  expect(parseManifest(text).entries.map(({ key, filter, headers }) => [key, filter, headers])).toEqual([
    [undefined, 'twin', []],
    ['k', 'new', []],
  ]);
  expect(notes.map((note) => note.slice(0, 9))).toEqual(['Webhook 1', 'Webhook 3', 'Webhook 4']);
});

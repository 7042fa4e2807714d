import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { newSecret, relayedDefinitionSchema } from '../relayed/definition.ts';
import { allPlaceholdersOf } from './entry.ts';
import { exportWebhooks } from './export.ts';
import { parseManifest, parseManifestFile } from './parse.ts';
import { wantedRelayed } from './relayed-wanted.ts';

const sample = readFileSync(new URL('fixtures/version-2.json', import.meta.url), 'utf8');
const entry = { key: 'erp', table: 'Orders', to: { url: 'https://erp.example.com/hook' } };
const file = (changes = {}, top = {}) =>
  JSON.stringify({ version: 2, webhooks: [], relayed: [{ ...entry, ...changes }], ...top });
const to = (changes) => file({ to: { ...entry.to, ...changes } });

function refusal(text) {
  try {
    parseManifest(text);
    return 'accepted';
  } catch (error: any) {
    return `${error.message} ${error.advice}`;
  }
}

test('reads each kind of destination', () => {
  const manifest = parseManifestFile(Buffer.from(`\ufeff${sample}`, 'utf16le'));
  expect(manifest.relayed).toMatchObject([
    { key: 'orders-to-erp', select: ['id', 'Status'], filter: '"Total due" gt 0', sendExisting: true, shape: 'events' },
    { to: { script: 'OnOrder', database: 'Billing' } },
    { to: { mirror: 'warehouse', table: 'orders' } },
  ]);
  expect(allPlaceholdersOf(manifest)).toEqual(['ERP_SECRET']);
});

test('takes the loose forms that a direct entry takes', () => {
  const loose = `{Version: '2', Webhooks: [], Relayed: {Key: ' erp ', TABLE: 'Orders', select: 'a, b', name: null,
    send_existing: 'True', Parallel: '4', shape: 'FileMaker', To: {URL: 'https://erp.example.com/hook', headers: []},}}`;
  const strict = file({ select: ['a', 'b'], sendExisting: true, parallel: 4, shape: 'filemaker' });
  expect(parseManifest(loose)).toEqual(parseManifest(strict));
});

test.each([
  [file({}, { version: 1 }), '"relayed" needs "version": 2'],
  [file({}, { webhooks: undefined }), '"webhooks" must be a list'],
  [file({ key: undefined }), 'Relayed entry 1 (Orders): "key" is missing.'],
  [file({ key: 'a b' }), '"key" is not valid. A key takes'],
  [file({ to: undefined }), '"to" must be an object with one of "url", "script", "mirror".'],
  [file({ to: 'https://erp.example.com/' }), '"to" must be an object with one of'],
  [file({ to: { mirror: 'warehouse' } }), '"to.table" is missing.'],
  [file({ sendExsting: true }), 'Did you mean "sendExisting"?'],
  [file({ parallel: 'many' }), '"parallel" must be a number.'],
  [file({ parallel: 65 }), '"parallel" is not valid.'],
  [to({ script: 'OnOrder' }), '"script" is not a known key'],
  [to({ url: 'ftp://erp.example.com' }), 'must start with https://'],
  [to({ secret: 'hunter2hunter2' }), 'A signing secret is whsec_'],
  [to({ secret: '' }), 'A signing secret is whsec_'],
  [to({ secret: '${FM_PASSWORD}' }), '"to.secret" names ${FM_PASSWORD}'],
  [to({ headers: { 'webhook-id': 'hunter2' } }), 'is set by the relay'],
  [file({}, { relayed: [entry, entry] }), 'Relayed entries 1 and 2 have the same key, erp.'],
  [file({}, { webhooks: [{ key: 'erp', table: 'T', url: 'https://a.example' }] }), 'either direct or relayed'],
])('refuses %s', (text, words) => {
  expect(refusal(text)).toContain(words);
  expect(refusal(text)).not.toContain('hunter2');
});

describe('an export', () => {
  const secret = newSecret();
  const url = 'https://erp.example.com/hook?token=tok-12345';
  const headers = { Authorization: 'Bearer abcdef', 'X-Webhook-Key': 'orders', Accept: 'text/${plain}' };
  const relayed = [
    { key: 'erp', table: 'Orders', filter: 'a eq 1', parallel: 2, deepSweepEvery: 90, to: { url, secret, headers } },
    { key: 'sql', table: 'Orders', to: { mirror: 'warehouse', table: 'orders' } },
  ].map((each) => relayedDefinitionSchema.parse(each));

  test('holds no secret, and gives the definitions back with their values', () => {
    const { text, secrets, count } = exportWebhooks([], { relayed });
    expect([count, JSON.parse(text).version]).toEqual([2, 2]);
    expect([...secrets.keys()]).toEqual(['ERP_SECRET', 'ERP_URL_TOKEN', 'ERP_AUTHORIZATION', 'ERP_X_WEBHOOK_KEY']);
    expect(text).not.toMatch(/whsec_|tok-12345|abcdef/);
    expect(exportWebhooks([], { relayed: relayed.toReversed() }).text).toBe(text);
    for (const [written, values] of [
      [text, secrets],
      [exportWebhooks([], { relayed, includeSecrets: true }).text, new Map()],
    ] as const) {
      const read = parseManifest(written).relayed!.map((each) =>
        wantedRelayed({ entry: each, table: undefined, values }),
      );
      expect(read.map(({ definition }) => definition)).toEqual(relayed);
    }
  });

  test('is version 1 without relayed webhooks', () => {
    expect(JSON.parse(exportWebhooks([], { relayed: [] }).text)).toEqual({ version: 1, webhooks: [] });
  });

  test('can be read back while a key is both direct and relayed', () => {
    const spec = { table: 'Orders', url, select: '', filter: '', notifySchemaChanges: false, queryHeaders: {} };
    const direct = { ...spec, id: 1, queue: [], headers: { 'X-Webhook-Key': 'erp' } };
    const { text, notes } = exportWebhooks([direct], { relayed });
    expect(notes).toEqual([expect.stringContaining('goes without its key, erp')]);
    const read = parseManifest(text);
    expect([...read.entries, ...read.relayed!].map(({ key }) => key)).toEqual([undefined, 'erp', 'sql']);
  });
});

describe('the JSON Schema', () => {
  const schema = JSON.parse(readFileSync(new URL('../../../docs/webhooks.schema.json', import.meta.url), 'utf8'));
  const validator = z.fromJSONSchema(schema);

  test('has the keys and defaults of the relay', () => {
    const { relayed, toUrl, toScript, toMirror } = schema.$defs;
    const { shape } = relayedDefinitionSchema;
    expect(Object.keys(relayed.properties)).toEqual(Object.keys(shape));
    expect([toUrl, toScript, toMirror].map(({ properties }) => Object.keys(properties))).toEqual(
      shape.to.options.map((option) => Object.keys(option.shape)),
    );
    const defaults = Object.entries<any>(relayed.properties).filter(([, property]) => 'default' in property);
    expect(relayedDefinitionSchema.parse(entry)).toMatchObject(
      Object.fromEntries(defaults.map(([key, property]) => [key, property.default])),
    );
  });

  test.each([
    [sample, true],
    [file({}, { relayed: undefined }), true],
    [to({ secret: newSecret() }), true],
    [file({}, { version: 1 }), false],
    [file({ key: undefined }), false],
    [file({ parallel: 0 }), false],
    [file({ shape: 'xml' }), false],
    [to({ secret: 'x' }), false],
    [to({ script: 'x' }), false],
  ])('agrees with the parser on file %#', (text, isValid) => {
    expect([validator.safeParse(JSON.parse(text)).success, refusal(text) === 'accepted']).toEqual([isValid, isValid]);
  });
});

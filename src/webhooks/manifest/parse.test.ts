import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { MAX_BYTES } from './decode.ts';
import { parseManifest, parseManifestFile } from './parse.ts';
import { parseTemplate, writeTemplate } from './placeholders.ts';
import { entryShape } from './shapes.ts';

const clean = readFileSync(new URL('fixtures/version-1.json', import.meta.url), 'utf8');
const { entries } = parseManifest(clean);
const file = (entry: object) => JSON.stringify({ version: 1, webhooks: [{ table: 'T', url: 'https://a', ...entry }] });

function refusal(input: string | Uint8Array) {
  try {
    parseManifestFile(typeof input === 'string' ? Buffer.from(input) : input);
  } catch (error: any) {
    expect(error.kind).toBe('input');
    return `${error.message} ${error.advice}`;
  }
  return 'accepted';
}

// Files of this version are in people's repositories: neither the fixture nor this test may change.
test('a version 1 file keeps its meaning', () => {
  const defaults = { select: [], filter: '', headers: [], queryHeaders: [], notifySchemaChanges: false };
  expect(entries).toEqual([
    {
      ...defaults,
      key: 'orders-to-erp',
      name: 'Orders to ERP',
      table: 'Orders',
      url: ['https://erp.example.com/hook'],
      select: ['id', 'Total due'],
      filter: '"Total due" gt 0',
      headers: [['Authorization', ['', { name: 'ERP_TOKEN' }, '']]],
      maxFailedAttempts: 0,
    },
    {
      ...defaults,
      name: 'Größen – “alt”',
      table: 'Legacy Import',
      url: ['https://archive.example.com/in?token=', { name: 'ARCHIVE_TOKEN' }, ''],
      select: ['ROWID', 'Größe', 'Owner’s name'],
      headers: [['X-Template', ['${kept}']]],
      notifySchemaChanges: true,
      maxFailedAttempts: 10,
      queryHeaders: [['Prefer', ['fmodata.entity-ids']]],
    },
    { ...defaults, table: 'Products', url: ['https://shop.example.com/catalog'], maxFailedAttempts: 0 },
  ]);
});

describe('files as people have them', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');
  const cp1252 = { '–': '\x96', '“': '\x93', '”': '\x94', '’': '\x92' };
  const ansi = Buffer.from(
    Object.entries(cp1252).reduce((text, [from, to]) => text.replaceAll(from, to), clean),
    'latin1',
  );
  test.each<[string, string | Buffer]>([
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16 LE', utf16(`\ufeff${clean}`)],
    ['UTF-16 BE', utf16(`\ufeff${clean}`).swap16()],
    ['UTF-16 LE without a mark', utf16(clean)],
    ['UTF-16 BE without a mark', utf16(clean).swap16()],
    ['Windows-1252', ansi],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR, with a comment', `// Shop\n${clean}`.replaceAll('\n', '\r')],
    ['vertical tabs, with a comment', `// Shop\n${clean}`.replaceAll('\n', '\v')],
    ['no-break spaces', clean.replace(/^ +/gm, '\u00a0')],
    ['comments', clean.replace('"version"', '/* "a */ // b "\n"version"')],
    ['trailing commas', clean.replace('"Total due"]', '"Total due",]').replace('false\n', 'false,\n')],
    ['select as one text', clean.replace('["id", "Total due"]', '"id, Total due"')],
    ['values as text', clean.replace(': true', ': "True"').replace(': 10', ': "10"').replace(': 1,', ': "1",')],
    [
      'keys in another case',
      clean.replace(/"(version|webhooks|table|url|maxFailedAttempts)"/g, (key) => key.toUpperCase()),
    ],
    [
      'null for a default',
      clean.replace('"table": "Products"', '"filter": null, "headers": null, "table": "Products"'),
    ],
    ['a Markdown fence', `\`\`\`json\n${clean}\`\`\`\n`],
    ['no version', clean.replace('"version": 1,', '')],
    ['the list alone', JSON.stringify(JSON.parse(clean).webhooks)],
  ])('%s', (_, content) => {
    expect(parseManifestFile(Buffer.from(content)).entries).toEqual(entries);
  });

  test('the guess of Windows-1252 is not silent', () => {
    expect(parseManifestFile(ansi).notes).toEqual([expect.stringContaining('Windows-1252')]);
  });

  test('a long number in a header keeps its digits', () => {
    const text = '{"table": "T", "url": "https://a", "headers": {"X-Id": 12345678901234567890}}';
    expect(parseManifest(text).entries[0]?.headers).toEqual([['X-Id', ['12345678901234567890']]]);
  });

  const body = {
    tableName: 'Orders',
    select: 'id, "Total due"',
    headers: { 'X-Webhook-Key': 'k', 'X-Webhook-Name': 'A%20b', 'X-Webhook-Replaces': '9.0', Token: '${x}' },
  };
  const item = { ...body, pendingOperations: [{ lastErrorMessage: 'two\nlines' }] };
  const older = JSON.stringify({ Status: 'ACTIVE', WebHook: [{ ...item, webHookID: 1, url: 'https://a' }] });
  test.each([
    ['the older GetAll reply', older],
    ['one with a raw line break, as version 22 sends', older.replace('\\n', '\n')],
    [
      'the newer GetAll reply',
      JSON.stringify({
        '@context': 'c',
        status: 'ACTIVE',
        webhooks: [{ ...item, webhookID: 1, webhook: 'https://a' }],
      }),
    ],
    ['a Get reply', JSON.stringify({ '@context': 'c', webhook: { ...item, webhookID: 1, webhook: 'https://a' } })],
  ])('%s', (_, text) => {
    expect(parseManifest(text).entries).toMatchObject([
      { key: 'k', name: 'A b', url: ['https://a'], select: ['id', 'Total due'], headers: [['Token', ['${x}']]] },
    ]);
  });

  test('an Add body', () => {
    const headers = { ...body.headers, Token: 'x' };
    expect(parseManifest(JSON.stringify({ ...body, headers, webhook: 'https://a' })).entries).toMatchObject([
      { key: 'k', name: 'A b', url: ['https://a'], select: ['id', 'Total due'], headers: [['Token', ['x']]] },
    ]);
  });

  test('a reply that leaves its empty list out', () => {
    expect(parseManifest('{"Status": "ACTIVE"}').entries).toEqual([]);
  });
});

test.each<[string | Buffer, string]>([
  [file({ key: 'k', filtr: 'a' }), 'Entry 1 (k): "filtr" is not a known key. Did you mean "filter"?'],
  [file({ tableName: 'T' }), 'Did you mean "table"?'],
  ['{"version": 1, "webhooks": [], "prune": true}', 'Top of the file: "prune" is not a known key'],
  ['{"webhook": "https://a", "tableName": "T", "selct": "a"}', 'Did you mean "select"?'],
  ['{"webhook": "https://a", "tableName": "T", "headers": {"A": "${T}"}}', '${T} is not filled in a Webhook.Add body'],
  ['{"status": "error"}', 'no list of webhooks'],
  ['{"status": 404}', 'no list of webhooks'],
  ['{"version": 3, "hooks": []}', 'version 3, and this program reads up to version 2. Upgrade'],
  ['{"version": "one", "webhooks": []}', '"version" must be 1'],
  [file({ url: undefined }), 'Entry 1 (T): "url" is missing'],
  [file({ notifySchemaChanges: 'maybe' }), '"notifySchemaChanges" must be true or false'],
  [file({ maxFailedAttempts: -1 }), '"maxFailedAttempts" must be a whole number'],
  [file({ select: [''] }), '"select" holds an empty name'],
  [file({ headers: 'A: swordfish' }), '"headers" must be an object'],
  [file({ headers: { A: null } }), 'needs text as the value of A'],
  [file({ headers: { 'x-webhook-manager-key': 'k' } }), 'Use "key"'],
  [file({ headers: { A: 'swordfish${A:-b}' } }), '"headers" at A has a ${ that starts no placeholder'],
  [file({ headers: { A: '${FM_PASSWORD}' } }), 'names ${FM_PASSWORD}, which is the FileMaker login'],
  [file({ url: 'https://a/${otto_api_key}' }), 'is the FileMaker login'],
  [file({ queryHeaders: { A: '${FM_CLARIS_TOKEN}' } }), 'is the FileMaker login'],
  [clean.replace('"table": "Products"', '"key": "orders-to-erp", "table": "P"'), 'Entries 1 and 3 have the same key'],
  ['{"table": "A",\n "Table": "B"}', '"Table" is there twice, the second time at line 2, column 2'],
  ['{\r"url": swordfish}', 'line 2, column 8'],
  ['{“table”: “Owner’s”}', 'straight double quotes'],
  [clean.slice(0, clean.lastIndexOf(']')), 'may be cut off'],
  ['{"version": 1, "webhooks": [3]}', 'Entry 1: It must be an object'],
  ['{"error": {"code": "212"}}', 'an error reply'],
  // With --prune, reading any of these as an empty list would delete everything.
  ['', 'empty'],
  ['{}', '"webhooks" must be a list'],
  ['{"version": 1}', '"webhooks" must be a list'],
  ['// nothing', 'a value is missing'],
  ['{"status": "ACTIVE", "hooks": [{}]}', '"hooks" is not a known key'],
  ['['.repeat(100_000), 'nested too deeply'],
  [Buffer.from('\ufeff{}', 'utf16le').subarray(0, 5), 'cut off'],
  [Buffer.concat([Buffer.from('{"é'), Buffer.from([0xe9])]), 'mixes UTF-8'],
  [Buffer.alloc(MAX_BYTES + 1, ' '), 'larger than 10 MB'],
])('refusal %# names its cause and no value', (input, cause) => {
  expect(refusal(input)).toContain(cause);
  expect(refusal(input)).not.toContain('swordfish');
});

test('any text around any placeholders survives being written and read', () => {
  const text = fc.string({ unit: fc.constantFrom('$', '{', '}', 'A', '\\') });
  fc.assert(
    fc.property(text, fc.array(text, { maxLength: 3 }), (first, others) => {
      const template = [first, ...others.flatMap((other) => [{ name: 'X' }, other])];
      expect(parseTemplate(writeTemplate(template))).toEqual(template);
    }),
  );
});

describe('the JSON Schema', () => {
  const schema = JSON.parse(readFileSync(new URL('../../../docs/webhooks.schema.json', import.meta.url), 'utf8'));
  const validator = z.fromJSONSchema(schema);

  test('has the keys and defaults of the parser', () => {
    const { properties } = schema.$defs.webhook;
    expect(Object.keys(properties)).toEqual(Object.keys(entryShape));
    const defaults = Object.entries<any>(properties).filter(([, property]) => 'default' in property);
    expect(entries[2]).toMatchObject(Object.fromEntries(defaults.map(([key, property]) => [key, property.default])));
  });

  test.each([
    [clean, true],
    [file({ select: 'a,b' }), true],
    [JSON.stringify({ $schema: 'webhooks.schema.json', version: 1, webhooks: [] }), true],
    [file({ table: undefined }), false],
    [file({ url: '' }), false],
    [file({ extra: 1 }), false],
    [file({ maxFailedAttempts: 1.5 }), false],
    [file({ headers: { A: [] } }), false],
    [clean.replace('"version": 1', '"version": 3'), false],
  ])('agrees with the parser on file %#', (text, isValid) => {
    expect([validator.safeParse(JSON.parse(text)).success, refusal(text) === 'accepted']).toEqual([isValid, isValid]);
  });
});

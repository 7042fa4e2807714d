import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseManifest } from './parse.ts';
import { readJson } from './read-json.ts';

const body = { webhook: 'https://a/#b', tableName: 'Café', notifySchemaChanges: true, filter: `"Paid" eq 'True'` };
const json = JSON.stringify(body, null, 2);
const python = String.raw`{'webhook': 'https://a/#b', 'tableName': 'Caf\xe9', # it's "here"
  'notifySchemaChanges': True, 'filter': '"Paid" eq \'True\'', 'select': None}`;

test.each([
  ['Claris’s guide', json.replace('true', 'True')],
  ['capitals', json.replace('true', 'TRUE')],
  ['Python', python],
  ['a Python assignment in a fence', `\`\`\`python\npayload = ${python}\n\`\`\``],
  ['JavaScript', `const body = ${json.replace(/"(\w+)":/g, '$1:').replace('{', '{ select: undefined,')};\n`],
  ['an HTTP request', `POST /fmi/odata/v4/Shop/Webhook.Add HTTP/1.1\r\nContent-Type: application/json\r\n\r\n${json}`],
  [
    'a curl command',
    `curl -X POST 'https://h/Webhook.Add' \\\n  -d '${json.replaceAll("'", "'\\''")}' -H 'Accept: */*'`,
  ],
  ['one quoted text', JSON.stringify(json)],
])('an Add body from %s', (_, text) => {
  expect(parseManifest(text).entries).toMatchObject([
    { url: ['https://a/#b'], table: 'Café', notifySchemaChanges: true, filter: `"Paid" eq 'True'`, select: [] },
  ]);
});

test.each([
  ['{a: 1, b: maybe}', 'line 1, column 11'],
  ["x = {\n'a': 'open\n}", 'line 2, column 6: text is not closed'],
  ['{a: 1, A: 2}', '"A" is there twice, the second time at line 1, column 8'],
])('%j is refused at its place in what was written', (text, place) => expect(() => readJson(text)).toThrow(place));

test.each([
  String.raw`{“webhook”: “https://a/#b”, “tableName”: “Café”, “filter”: “\”Paid\” eq 1”}`,
  String.raw`{„webhook“: „https://a/#b“, ”tableName”: “Café", "filter": "\"Paid\" eq 1"}`,
  `{‘webhook’: ‘https://a/#b’, ‘tableName’: ‘Café’, ‘filter’: ‘"Paid" eq 1’}`,
])('curly quotes around values are read: %s', (text) => {
  expect(readJson(text)).toEqual({ webhook: 'https://a/#b', tableName: 'Café', filter: '"Paid" eq 1' });
});

test.each(['“Status eq ‘Paid’”', '“Owner’s name”', '“https://a/x–y”', '“a…b”', '‘“Paid” eq 1’'])(
  '%s is refused, as the word processor may have changed the value too',
  (value) => expect(() => readJson(`{“a”: ${value}}`)).toThrow(/column 7: .*straight/),
);

test('strict JSON keeps its meaning', () => {
  const text = fc.string({
    unit: fc.constantFrom('"', "'", '\\', 'x41', '#', '//', 'True', ':', ';', '\u00a0', '\n', '“', '”', '‘', '’'),
  });
  fc.assert(
    fc.property(fc.array(text), (list) => {
      expect(readJson(JSON.stringify(list))).toEqual(list);
    }),
  );
});

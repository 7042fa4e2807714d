import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readSettingsFile } from './settings-file.ts';

const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
afterAll(() => rmSync(folder, { recursive: true }));
const file = join(folder, '.env');

function read(content: string | Buffer) {
  writeFileSync(file, content);
  return readSettingsFile(file, { HOST: 'fms.test' });
}

const [first, second] = ['FM_SERVER=fms.test\r\n', '# Größe\r\nFM_PASSWORD=pässword\r\n'];
const text = first + second;
const utf16 = (part: string) => Buffer.from(part, 'utf16le');

test.each([
  ['UTF-8', text],
  ['a byte-order mark', `\ufeff${text}`],
  ['UTF-16 LE', utf16(`\ufeff${text}`)],
  ['UTF-16 BE', utf16(`\ufeff${text}`).swap16()],
  ['UTF-16 LE without a mark', utf16(text)],
  ['UTF-16 BE without a mark', utf16(text).swap16()],
  ['UTF-16 appended to UTF-8', Buffer.concat([Buffer.from(second), utf16(first)])],
  ['UTF-16 appended to an unfinished line', Buffer.concat([Buffer.from(second.trim()), utf16(`\ufeff${first}`)])],
  ['CR line ends', text.replaceAll('\r\n', '\r')],
  ['shell and PowerShell lines', 'export FM_SERVER=fms.test\n\n$env:FM_PASSWORD = "pässword"'],
])('reads %s', (_, content) => {
  expect(read(content)).toEqual({ values: { FM_SERVER: 'fms.test', FM_PASSWORD: 'pässword' }, problems: [] });
});

test.each([
  ['a#b=c', 'a#b=c'],
  [' a b  # a comment', 'a b'],
  ['pa$word$X', 'pa$word$X'],
  ["'${HOST} #1' # a comment", '${HOST} #1'],
  ['https://${HOST}/$HOST/${NONE:-x}/\\$HOST', 'https://fms.test/fms.test/x/$HOST'],
  ['"C:\\new\\"', 'C:\\new\\'],
  ['"say \\"hi\\""', 'say "hi"'],
  ['"two\nlines"', 'two\nlines'],
  ['“curly”', 'curly'],
  ['"half', '"half'],
  ['', ''],
])('A=%s gives %j', (written, A) => expect(read(`A=${written}\nB=1`).values).toEqual({ A, B: '1' }));

test('a path is relative to the file', () => {
  expect(read('FM_CA=fms.pem').values).toEqual({ FM_CA: join(folder, 'fms.pem') });
});

test('names each line that it cannot read, without quoting it', () => {
  expect(read(Buffer.from('# Größe\nFM_SERVER fms.test\nFM_PASSWORD=pässword\nB=1', 'latin1'))).toEqual({
    values: { B: '1' },
    problems: [
      `${file}, line 2 is not of the form NAME=value.`,
      `${file}, line 3: FM_PASSWORD is in an old encoding. Save the file as UTF-8.`,
    ],
  });
});

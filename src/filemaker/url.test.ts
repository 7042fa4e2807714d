import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseServerAddress } from './address.ts';
import { encodeQueryValue, encodeSegment, queryString } from './url.ts';

const anyText = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...` $,:()+&=#?%/'"\\`.split(''), '%24', '%2C'),
    fc.string({ unit: 'grapheme', maxLength: 1 }),
  ),
});

test('a query value decodes to itself, and a browser leaves it as it is', () => {
  fc.assert(
    fc.property(anyText, (text) => {
      const encoded = encodeQueryValue(text);
      expect(decodeURIComponent(encoded)).toBe(text);
      expect(encoded).not.toMatch(/[+&#= ]|%(?:24|2C|3A|28|29)/);
      expect(new URL(`https://a.invalid/?x=${encoded}`).search).toBe(`?x=${encoded}`);
    }),
  );
});

test('a name stays one segment of the path', () => {
  fc.assert(
    fc.property(anyText, (name) => {
      expect(decodeURIComponent(encodeSegment(name))).toBe(name);
      expect(encodeSegment(name)).not.toMatch(/[/\\?#() ]/);
    }),
  );
});

test('options keep their dollar sign, commas, colons and parentheses', () => {
  expect(queryString({ select: '"a b",ROWID', filter: '("T" gt 14:30:00)', top: 1, skip: 0, count: true })).toBe(
    '$select=%22a%20b%22,ROWID&$filter=(%22T%22%20gt%2014:30:00)&$top=1&$count=true',
  );
});

test.each([
  [' FMS.example.com ', { host: 'fms.example.com', otto: false }],
  ['fms.example.com:8443', { host: 'fms.example.com:8443', otto: false }],
  ['https://fms.example.com:443/', { host: 'fms.example.com', otto: false }],
  ['[::1]:8443', { host: '[::1]:8443', otto: false }],
  ['https://h/fmi/odata/v4/$metadata', { host: 'h', otto: false }],
  ['https://h/otto/fmi/odata/v4/My%20File.fmp12/Orders?$top=1', { host: 'h', otto: true, database: 'My File' }],
])('the address %s is understood', (text, address) => expect(parseServerAddress(text)).toEqual(address));

test.each([
  ['', 'Enter the server’s address'],
  ['http://h', 'https only'],
  ['https://admin:secret@h', 'Leave the account and password out'],
  ['two words', 'not a server address'],
  ['h:99999', 'not a server address'],
])('the address “%s” is refused', (text, words) => expect(() => parseServerAddress(text)).toThrow(words));

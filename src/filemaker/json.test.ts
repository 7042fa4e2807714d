import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellSchema, cellText, formatJson, parseJson, repairJson } from './json.ts';

const tricky = fc.string({ unit: fc.constantFrom('?', '.5', '"', '\\', '-', ':', ',', '\n', '\0', 'é', '1', '}') });

test('valid JSON never changes', () => {
  const json = fc.oneof(
    fc.json({ stringUnit: 'binary' }),
    fc.dictionary(tricky, fc.oneof(tricky, fc.double({ noNaN: true }))).map((value) => JSON.stringify(value, null, 1)),
  );
  fc.assert(
    fc.property(json, (text) => {
      expect(repairJson(text)).toBe(text);
    }),
    { numRuns: 1000 },
  );
});

test('text with raw control characters comes through whole, beside broken values', () => {
  fc.assert(
    fc.property(tricky, (text) => {
      const raw = text.replace(/["\\]/g, String.raw`\$&`);
      expect(parseJson(`{"a":?,"t":"${raw}","b":[.5,-.06]}`)).toEqual({ a: null, t: text, b: [0.5, -0.06] });
    }),
  );
});

test('a body that is cut off anywhere is refused', () => {
  const body = '{"value":[{"a":?,"t":"x?\n.5","n":-.06}]}';
  const accepted = Array.from(body, (_, end) => body.slice(0, end)).filter((cut) => parseJson(cut) !== undefined);
  expect(accepted).toEqual([]);
});

test('a number keeps every digit', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?[1-9]\d{0,60}(\.\d{1,40})?$/), (digits) => {
      const value = parseJson(`{"n":${digits}}`, true);
      expect(cellText(cellSchema.parse(value.n))).toBe(digits);
      expect(formatJson(value)).toBe(`{\n  "n": ${digits}\n}`);
    }),
  );
});

test('a failed calculation is told from the text “?” and from an empty field', () => {
  expect(parseJson('[?,"?",null]', true)).toEqual([{ '@failed': true }, '?', null]);
});

test('a number is either exact as a JavaScript number, or keeps its digits', () => {
  const digits = fc.stringMatching(/^-?(?:0|[1-9]\d{0,18})(?:\.\d{1,9})?$/);
  fc.assert(
    fc.property(fc.array(digits), (list) => {
      const cells = cellSchema.array().parse(parseJson(`[${list.join(',')}]`, true));
      expect(cells.map(cellText)).toEqual(list);
    }),
  );
});

import { expect, test } from 'vitest';
import { toCsv } from './csv.ts';
import { diagnose } from './diagnose.ts';
import { healthOf, reasonOf } from './health.ts';
import { pollDelay, withSample } from './polling.ts';
import { groupByCause, placeEntries } from './queue.ts';
import { parseRowIds } from '../records/row-ids.ts';

const entry = (errorCode = 0, errorMessage = '') => ({
  operation: 'ADD',
  rowIds: [1],
  status: 'NOT_SENT',
  errorCode,
  errorMessage,
  attempts: errorCode === 0 ? 0 : 5,
});
const url = 'https://a.invalid';
const mismatch = [{ part: 'select', message: 'No such field.' }];

test.each([
  ['healthy', [], []],
  ['waiting', [entry()], []],
  ['failing', [entry(1631), entry()], []],
  ['failing', [entry(4242)], []],
  ['frozen', [entry(-1002), entry()], mismatch],
  ['at-risk', [], mismatch],
])('a webhook is %s with the queue %j', (state, queue, schemaProblems) => {
  expect(healthOf({ url, queue }, { problems: schemaProblems }).state).toBe(state);
});

test('each error of the contract has a cause and a next step, and an unknown one has no guess', () => {
  const own = [-1002, -1020, -1023, -1061, 8309, 8310, 1626, 1630, -1019];
  const others = [211, 214, 812, 953, -1006, -1064, 212, 9, 802, 303, 1627, 1628, 1629, 1631, 1632, 1633, 1634, 1638];
  for (const code of [...own, ...others]) {
    const words = expect.stringMatching(/\w.*\.$/);
    expect(diagnose(entry(code)), `${code}`).toEqual({ frozen: own.includes(code), cause: words, nextStep: words });
  }
  expect(diagnose(entry(4242, 'Strange'))).toEqual({ frozen: false });
  expect(reasonOf(healthOf({ url, queue: [entry(4242, 'Strange')] }))).toBe('Strange');
});

test('a code that is also an HTTP status is read as FileMaker’s only if the words agree', () => {
  for (const [code, words] of [
    [501, 'HTTP 501 Not Implemented'],
    [502, 'Bad Gateway'],
    [303, 'HTTP 303 See Other'],
  ] as const)
    expect(diagnose(entry(code, words))).toEqual({ frozen: false });
  expect(diagnose(entry(501, 'Unsupported function'))).toMatchObject({
    frozen: true,
    cause: expect.stringContaining('cast'),
  });
  expect(diagnose(entry(8310)).cause).toContain('does not support');
});

test('entries behind the blocking one belong to its cause', () => {
  const groups = groupByCause(placeEntries([entry(), entry(1631), entry(), entry(8309), entry()]));
  expect(groups.map(({ cause, entries }) => [cause?.errorCode, entries.map(({ state }) => state)])).toEqual([
    [undefined, ['waiting']],
    [1631, ['blocking', 'blocked', 'blocked']],
    [8309, ['failed']],
  ]);
});

test('CSV cells stay text in a spreadsheet', () => {
  const row = { a: '=1+1', b: '@x', c: '007', d: '3-4', e: 'say "hi"\n', code: -1002, ids: [1, 234] };
  expect(toCsv([row])).toBe(
    `\ufeff"a","b","c","d","e","code","ids"\r\n"'=1+1","'@x","'007","'3-4","say ""hi""\n",-1002,"#1 #234"\r\n`,
  );
});

test.each([
  [{}, 5000],
  [{ intervalMs: 0 }, false],
  [{ hidden: true }, 60_000],
  [{ failures: 2 }, 20_000],
  [{ failures: 2000 }, 60_000],
  [{ lastDurationMs: 4000 }, 16_000],
])('with %j the next poll comes after %s', (conditions, delay) => {
  expect(pollDelay({ intervalMs: 5000, hidden: false, failures: 0, lastDurationMs: 50, ...conditions })).toBe(delay);
});

test('the depth history is bounded, and keeps its start and its peak', () => {
  let samples = [];
  for (let at = 0; at < 5000; at++) samples = withSample(samples, { at, depth: at === 777 ? 99 : at % 3 });
  expect(samples.length).toBeLessThanOrEqual(240);
  expect([samples[0].at, samples.at(-1).at]).toEqual([0, 4999]);
  expect(samples).toContainEqual({ at: 777, depth: 99 });
});

test('row ids are read as people paste them', () => {
  expect(parseRowIds(' 3, 5 7\r\n10-12;3\n20 – 21 [#30]')).toEqual([3, 5, 7, 10, 11, 12, 20, 21, 30]);
});

test.each([
  ['1, x', '“x” is not a row id'],
  ['0', '“0” is not a row id'],
  ['1.5', '“1.5” is not a row id'],
  ['9-3', 'runs backwards'],
  ['1-999999999999', 'Use Resend'],
])('the row ids “%s” are refused', (text, words) => expect(() => parseRowIds(text)).toThrow(words));

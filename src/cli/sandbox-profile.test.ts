import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { buildReport } from '../webhooks/probes/report.ts';
import { chooseProfile } from './sandbox-profile.ts';

function choose(content: object | string, encoding: BufferEncoding = 'utf8') {
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'report.json'), typeof content === 'string' ? content : JSON.stringify(content), encoding);
  return chooseProfile(join(folder, 'report.json'));
}

const head = { format: 'fm-webhooks-diagnostics', version: 1 };

test.each(['utf8', 'utf16le'])('a report in %s gives its findings, and names what it lacks', (encoding) => {
  const quirks = { spelling: 'older', invokeAppliesFilter: false, patchRevives: 'unknown', newInVersion9: true };
  const timings = { retryMs: 5000, deliveryMs: 'unknown' };
  expect(choose(`\ufeff${JSON.stringify({ ...head, quirks, timings })}`, encoding)).toEqual({
    options: { profile: 'older', quirks: { spelling: 'older', invokeAppliesFilter: false }, retryMs: 5000 },
    notes: [
      expect.stringContaining('2 findings'),
      expect.stringContaining('guess here: patchRevives'),
      expect.stringContaining('newInVersion9'),
    ],
  });
});

test.each([
  ['from before the live test', { ...head, createdAt: '2026-02-14T14:30:00.000Z', probes: {}, requests: [] }],
  ['of the read-only probes', buildReport({}, [])],
])('a report %s opens, with a warning that it settles nothing', (_, report) => {
  expect(choose(report)).toEqual({
    options: { profile: 'newer', quirks: {} },
    notes: [expect.stringContaining('no findings')],
  });
});

test.each([
  ['', 'not JSON'],
  [{ version: 1, webhooks: [] }, 'is not a report'],
  [{ ...head, version: 2 }, 'format version 2. Upgrade'],
  [{ ...head, quirks: [] }, 'bad value at quirks.'],
  [{ ...head, quirks: { invoke: 'later' } }, 'bad value at quirks.invoke'],
  [{ ...head, timings: { retryMs: -1 } }, 'bad value at timings.retryMs'],
])('%j is refused', (content, message) => {
  expect(() => choose(content)).toThrow(message);
});

test('a missing file is told apart from a misspelt profile', () => {
  expect(() => chooseProfile('missing.json')).toThrow('Cannot read missing.json: no such file');
  expect(() => chooseProfile('newest')).toThrow('no such profile');
});

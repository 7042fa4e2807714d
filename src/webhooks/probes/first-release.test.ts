import { expect, test } from 'vitest';
import { clientOf, connect } from '../../testing/connect.ts';
import { firstReleaseSample } from '../../testing/released.ts';
import { quickTest } from './basic.ts';
import { buildReport } from './report.ts';

test('a report still has all that a program could read in one of the first release', async () => {
  const {
    format,
    probes,
    requests: [firstRequest],
  } = JSON.parse(firstReleaseSample('diagnostics.json'));
  const { sandbox } = await connect();
  const requests = [];
  const database = clientOf(sandbox, { onRequest: (record) => requests.push(record) }).database('Shop');
  const report = buildReport({ quickTest: await quickTest({ database }) }, requests);

  const anyText = expect.any(String);
  expect(report).toMatchObject({ format, createdAt: anyText, probes: { quickTest: { success: true } } });
  expect(report.probes.quickTest.steps).toMatchObject(
    probes.quickTest.steps.map((step) => ({ ...step, answer: anyText })),
  );
  expect(report.requests[0]).toMatchObject({ ...firstRequest, startedAt: anyText, durationMs: expect.any(Number) });
});

import { expect, test } from 'vitest';
import type { RequestRecord } from '../../filemaker/transport.ts';
import { connectBench } from '../../testing/bench.ts';
import { clientOf } from '../../testing/connect.ts';
import { fullIntegrationTest, quickTest, roundTrip, testWebhookNameSupport } from './basic.ts';
import { validateAllEndpoints } from './matrix.ts';
import { buildReport } from './report.ts';
import type { ProbeResult } from './run.ts';
import { checkUnknowns } from './unknowns.ts';

const LEAK = 'https://admin:hunter2@fms.corp.example/Orders Jane Doe';
const PRIVATE = /hunter2|admin|corp\.example|Jane|127\.0\.0\.1|Shop|Orders|Customer|Photo|Basic /i;
const probes = {
  quickTest,
  fullIntegrationTest,
  roundTrip,
  testWebhookNameSupport,
  validateAllEndpoints,
  checkUnknowns,
};

test.each([
  ['a healthy server', /^$/, '0'],
  ['errors that quote private text', /Invoke|Delete|\$filter/, '8309'],
  ['private text in place of a code', /Invoke|Delete|\$filter/, LEAK],
  ['a server that fails everything', /./, '-1002'],
])('the report on %s holds nothing private', async (_, failing, code) => {
  const { sandbox, file, readInbox } = await connectBench();
  const requests: RequestRecord[] = [];
  const database = clientOf(sandbox, { onRequest: (record) => requests.push(record) }).database('Shop');
  file.setProcessorStatus(LEAK);
  await database.records.query('Orders', { select: '"Customer"', filter: `"Customer" eq 'Jane Doe?&$top=/'`, top: 1 });
  await database.records.container('Products', 1, 'Photo');
  await database.records.rowIds('Webhook.Get(1) Jane', { top: 1 }).catch(() => undefined);
  const body = JSON.stringify({ error: { code, message: LEAK } });
  sandbox.intercept(({ url }) => (failing.test(url) ? { status: 400, body } : undefined));

  const results: Record<string, ProbeResult> = {};
  for (const [name, probe] of Object.entries(probes))
    results[name] = await probe({ database, inbox: readInbox }, 'Orders');
  expect(JSON.stringify(results)).toContain(LEAK);

  const text = JSON.stringify(buildReport(results, requests));
  expect(text).not.toMatch(PRIVATE);
  const report = JSON.parse(text);
  expect(Object.keys(report.probes)).toEqual(Object.keys(probes));
  expect(report.requests.slice(0, 2)).toMatchObject([
    { method: 'GET', call: '/DATABASE/TABLE?$select&$filter&$top', status: 200 },
    { call: '/DATABASE/TABLE(ROWID)/FIELD/$value' },
  ]);
  if (code === '8309') expect(text).toContain('{"kind":"field","code":"8309","status":400}');
});

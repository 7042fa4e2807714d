import { expect, test } from 'vitest';
import { checkStatus } from '../../testing/check-status.ts';
import { connect } from '../../testing/connect.ts';
import { checkHealth } from './status.ts';

const fields = [
  '_key',
  { name: '_a.b', type: 'number' },
  { name: 'Number', type: 'number' },
  { name: 'Day', type: 'date' },
  { name: 'Tags', repetitions: 2 },
  'ID',
];
const records = [{ _key: 'k', '_a.b': 1, Number: 7, Day: '2026-02-14' }];
const files = [{ name: 'F', tables: ['T', 'T~old'].map((name) => ({ name, fields, records })) }];

async function withWebhooks(webhooks, options = {}) {
  const world = await connect({ files, ...options });
  const file = world.sandbox.file('F');
  for (const webhook of webhooks) file.addWebhook({ tableName: 'T', webhook: world.receiver.url, ...webhook });
  const look = async () => (await checkStatus(world.client, 'F')).databases[0];
  return { ...world, file, look };
}

const doubtful = [{ select: '_key' }, { filter: '_a.b eq 1' }, { select: 'Number/Edm.String' }, { select: 'ID' }];

test('what the server delivers is healthy, however it is written', async () => {
  const odd = [{ select: '"Tags[2]",T/"Number"' }, { select: '"Number"/Edm.String', filter: `_key eq 'k'` }];
  const { file, receiver, look } = await withWebhooks([...doubtful, ...odd]);
  expect(await look()).toMatchObject({ status: 'ok', warnings: [] });
  file.update('T', 1, { ID: 'x' });
  await expect.poll(() => receiver.deliveries).toHaveLength(6);
  expect(receiver.deliveries.map(({ body }) => body.value[0].Number)).toContain('7');
});

test('the same definitions are at risk on a server that refuses them, and do freeze there', async () => {
  const { file, look } = await withWebhooks(doubtful, { profile: 'limited' });
  expect((await look()).webhooks.map(({ state, cause }) => [state, cause])).toEqual([
    ['at-risk', expect.stringContaining('must be written "_key"')],
    ['at-risk', expect.stringContaining('_a.b without double quotes')],
    ['at-risk', expect.stringContaining('FileMaker refused this')],
    ['at-risk', expect.stringContaining('must be written "ID"')],
  ]);
  file.update('T', 1, { ID: 'x' });
  await expect.poll(async () => (await look()).webhooks.map(({ state }) => state)).toEqual(Array(4).fill('frozen'));
});

test('our rules catch what the server accepts in silence', async () => {
  const { look } = await withWebhooks([
    { filter: `"Day" gt '2026-01-01'` },
    { webhook: 'erp.example.invalid/hook' },
    { webhook: 'ftp://erp.example.invalid' },
  ]);
  expect((await look()).webhooks.map(({ state, cause }) => [state, cause])).toEqual([
    ['at-risk', expect.stringContaining('in quotes gives no error')],
    ['at-risk', expect.stringContaining('URL is malformed')],
    ['at-risk', expect.stringContaining('URL is malformed')],
  ]);
});

test('an attempt limit and a filter that matches nothing are warnings only', async () => {
  const { look } = await withWebhooks([{ maxFailedAttempts: 3 }, { filter: '"Number" lt 0' }]);
  expect(await look()).toMatchObject({
    status: 'ok',
    warnings: [
      expect.stringMatching(/^Webhook 1: .*3 attempts.*dropped/),
      expect.stringMatching(/^Webhook 2: .*no record/),
    ],
  });
});

test.each([
  [500, ''],
  [400, '{"error":{"code":"4242","message":"Strange"}}'],
  [501, '{"error":{"code":"812","message":"Full"}}'],
  [200, '{}'],
])('a trial that gets HTTP %i %s leaves the webhook unknown', async (status, body) => {
  const { sandbox, look } = await withWebhooks([{ select: '_key' }]);
  sandbox.intercept(({ url }) => (url.includes('_key') ? { status, body } : undefined));
  expect(await look()).toMatchObject({ status: 'unknown', webhooks: [{ state: 'unknown' }], error: {} });
});

test('a verdict that cannot be renewed does not stay healthy', async () => {
  const { client, sandbox } = await withWebhooks([{ select: '_key' }]);
  const statusAt = async (now: number) => (await checkHealth(client, { database: 'F', now })).report.status;
  expect(await statusAt(0)).toBe('ok');
  const body = '{"error":{"code":"953","message":"Used up"}}';
  sandbox.intercept(({ url }) => (url.includes('_key') ? { status: 501, body } : undefined));
  expect(await statusAt(60_000)).toBe('unknown');
  sandbox.intercept(undefined);
  expect(await statusAt(61_000)).toBe('ok');
});

test('a table with ~ is asked as %7E, and where that fails our rules decide', async () => {
  const webhooks = ['"Number"', '"Gone"', '"Number"/Edm.Nonsense'].map((select) => ({ tableName: 'T~old', select }));
  const states = async (tildeInTable) =>
    (await (await withWebhooks(webhooks, { quirks: { tildeInTable } })).look()).webhooks.map(({ state }) => state);
  expect(await states('encoded')).toEqual(['healthy', 'at-risk', 'at-risk']);
  expect(await states('refused')).toEqual(['healthy', 'at-risk', 'healthy']);
});

test('a renamed field is noticed by a one-row query, and the schema is read again only then', async () => {
  const { client, sandbox, file } = await withWebhooks([{ select: '"Number"' }, { select: '"Number"' }]);
  const lookAt = async (seconds: number) => {
    sandbox.requests.length = 0;
    const { report } = await checkHealth(client, { database: 'F', now: seconds * 1000 });
    const asked = sandbox.requests.map(({ url }) => url.replace('/fmi/odata/v4', '')).slice(2);
    return { cause: report.findings[0]?.cause, asked };
  };
  await lookAt(0);
  expect(await lookAt(30)).toEqual({ asked: [] });
  expect(await lookAt(60)).toEqual({ asked: ['/F/T?$select=%22Number%22&$top=1'] });
  file.renameField('T', 'Number', 'Count');
  expect((await lookAt(120)).cause).toBe('T has no field named Number.');
  expect((await lookAt(180)).asked.join()).not.toContain('$metadata');
  file.renameField('T', 'Count', 'Number');
  expect((await lookAt(240)).cause).toBeUndefined();
});

test('a new refused webhook has the schema read again only where the one in hand may be outdated', async () => {
  const { client, sandbox, file, receiver } = await withWebhooks([{ select: '"Number"' }]);
  const lookAfterAdding = async (select: string) => {
    file.addWebhook({ tableName: 'T', webhook: receiver.url, select });
    sandbox.requests.length = 0;
    const { report } = await checkHealth(client, { database: 'F', now: 0 });
    return [report.findings.at(-1)?.cause, sandbox.requests.some(({ url }) => url.includes('$metadata'))];
  };
  await lookAfterAdding('"Day"');
  expect(await lookAfterAdding('id')).toEqual([expect.stringContaining('"ID"'), false]);
  file.addField('T', { name: 'Fresh', type: 'text' });
  expect(await lookAfterAdding('"Fresh","Gone"')).toEqual(['T has no field named Gone.', true]);
  file.renameField('T', 'Number', 'Count');
  expect(await lookAfterAdding('"Number","Day"')).toEqual(['T has no field named Number.', true]);
});

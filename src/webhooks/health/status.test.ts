import { expect, test } from 'vitest';
import { checkStatus } from '../../testing/check-status.ts';
import { connect } from '../../testing/connect.ts';

type World = Awaited<ReturnType<typeof connect>>;

async function withWebhook() {
  const world = await connect({ retryMs: 60_000 });
  world.file.addWebhook({ tableName: 'Orders', webhook: `${world.receiver.url}/?key=swordfish`, select: '"Notes"' });
  return world;
}

const dropSchema = ({ sandbox }: World) =>
  sandbox.intercept(({ url }) => (url.includes('$metadata') ? 'drop-before' : undefined));

test.each<[string, (world: World) => void, string, string | undefined]>([
  ['nothing is wrong', () => {}, 'ok', 'healthy'],
  ['a field is gone', ({ file }) => file.removeField('Orders', 'Notes'), 'problem', 'at-risk'],
  ['the processor is stopped', ({ file }) => file.setProcessorStatus('STOPPED'), 'problem', 'healthy'],
  ['the schema cannot be read', dropSchema, 'unknown', 'unknown'],
  ['the file is closed', ({ file }) => file.setOpen(false), 'unknown', undefined],
  ['OData is off', ({ sandbox }) => sandbox.setODataEnabled(false), 'unknown', undefined],
])('when %s', async (_, arrange, status, state) => {
  const world = await withWebhook();
  arrange(world);
  const report = await checkStatus(world.client, 'Shop.fmp12');
  expect([report.status, report.databases[0]?.webhooks[0]?.state]).toEqual([status, state]);
  expect(Boolean(report.error ?? report.databases[0]?.error)).toBe(status === 'unknown');
});

test('a server that lists no file is not known to be well', async () => {
  const { client, sandbox } = await withWebhook();
  sandbox.intercept(() => ({ status: 200, body: '{"value":[]}' }));
  expect(await checkStatus(client)).toMatchObject({ status: 'unknown', error: { kind: 'closed' } });
});

test('a failure is reported without its secrets, and outranks a file that cannot be read', async () => {
  const { client, sandbox, file, receiver } = await withWebhook();
  await receiver.stop();
  const entry = { lastErrorCode: 7, lastErrorMessage: 'No answer from /?key=swordfish', sendAttempts: 3 };
  const reply = { tableName: 'Orders', webhookID: 1, webhook: file.webhook(1).webhook, pendingOperations: [entry] };
  sandbox.intercept(({ url }) => {
    if (url.includes('quipe')) return 'drop-before';
    return url.endsWith('GetAll') ? { status: 200, body: JSON.stringify({ webhooks: [reply] }) } : undefined;
  });
  const report = await checkStatus(client);
  expect(report).toMatchObject({ status: 'problem', databases: [{ status: 'problem' }, { status: 'unknown' }] });
  expect(report.databases[0]?.webhooks[0]?.cause).toBe('No answer from /?key=••••••••');
  expect(JSON.stringify(report)).not.toContain('swordfish');
});

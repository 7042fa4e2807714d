import { expect, test } from 'vitest';
import { watching } from '../testing/watching.ts';
import { expectEntries } from '../webhooks/expected/expect-entries.ts';
import { parseManifestFile } from '../webhooks/manifest/parse.ts';

const summary = (alerts: any[]) => alerts.map(({ event, database, webhook }) => `${event} ${database} ${webhook}`);

test.each([
  { status: 503, body: '' },
  { status: 501, body: '{"error":{"code":"953","message":"No"}}' },
])('a server that lists its files but serves none is one alert: %j', async (reply) => {
  const { start, sandbox } = await watching();
  const { rounds } = start({ health: {} });
  await rounds();
  sandbox.intercept(({ url }) => (url.includes('GetAll') ? reply : undefined));
  expect(summary(await rounds(4))).toEqual(['problem null null']);
  sandbox.intercept(() => 'drop-before');
  expect(await rounds(4)).toEqual([]);
  sandbox.intercept(undefined);
  expect(summary(await rounds(4))).toEqual(['recovered null null']);
});

test.each([
  ['refuses the account', (other) => other.setRefusal(211)],
  ['is closed', (other) => other.setOpen(false)],
])('an expected webhook that goes is told of, even while another file %s', async (_, spoil) => {
  const { start, add, file, sandbox, receiver } = await watching();
  const id = add('ERP');
  const other = sandbox.file('Équipe Café');
  other.addWebhook({ tableName: 'Horaires', webhook: receiver.url, select: 'ROWID' });
  const entry = { key: 'erp', name: 'ERP', table: 'Orders', url: `${receiver.url}/ERP`, select: 'ROWID,"Number"' };
  const { entries } = parseManifestFile(Buffer.from(JSON.stringify({ version: 1, webhooks: [entry] })));
  const { rounds } = start({ health: { expected: expectEntries(entries) } });
  await rounds();
  spoil(other);
  expect(summary(await rounds(3))).toEqual(['problem Équipe Café null']);
  file.deleteWebhook(id);
  expect(summary(await rounds(3))).toEqual(['problem Shop ERP']);
  add('ERP');
  expect(summary(await rounds(3))).toEqual(['recovered Shop ERP']);
});

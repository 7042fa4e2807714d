import { expect, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { checkHealth } from '../health/status.ts';
import { parseManifest } from '../manifest/parse.ts';
import { expectEntries } from './expect-entries.ts';

const entry = { table: 'Orders', url: 'https://a.invalid', select: ['Number'], headers: { Authorization: '${TOKEN}' } };
const stored = { tableName: 'Orders', webhook: entry.url, select: 'Number', headers: { Authorization: 'swordfish' } };
const expecting = (entries, values = {}) =>
  expectEntries(parseManifest(JSON.stringify(entries)).entries, new Map(Object.entries(values)));

test('entries are matched as apply matches them, and a difference names no secret', async () => {
  const { client, file } = await connect();
  file.addWebhook(stored);
  file.addWebhook({ tableName: 'Returns', webhook: 'https://extra.invalid' });
  const findings = async (...given) =>
    (await checkHealth(client, { database: 'Shop', expected: expecting(...given) })).report.findings;

  expect(await findings([entry])).toEqual([]);
  expect(await findings([entry], { TOKEN: 'swordfish' })).toEqual([]);
  const differs = await findings([{ ...entry, select: ['Status'] }], { TOKEN: 'marlin' });
  expect(differs).toMatchObject([{ kind: 'differs', cause: expect.stringContaining('Fields, Header Authorization') }]);
  expect(JSON.stringify(differs)).not.toMatch(/swordfish|marlin/);
  expect(await findings([entry, entry])).toMatchObject([{ kind: 'missing', status: 'problem', database: 'Shop' }]);
});

test('a deleted webhook is one finding, and one in a file that is not listed is missing', async () => {
  const { client, file } = await connect();
  file.addWebhook(stored);
  const expected = expecting([entry]);
  const { report, memory } = await checkHealth(client, { expected });
  expect(report.status).toBe('ok');
  file.setOpen(false);
  expect((await checkHealth(client, { expected })).report.findings).toMatchObject([{ kind: 'missing' }]);
  expect((await checkHealth(client, { expected, database: 'Shop' })).report.findings).toMatchObject([{ kind: 'file' }]);
  file.setOpen(true);
  file.deleteWebhook(1);
  expect((await checkHealth(client, { expected, memory })).report.findings).toMatchObject([{ kind: 'missing' }]);
});

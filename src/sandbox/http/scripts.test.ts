import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { outcome, rawSandbox } from '../../testing/raw-sandbox.ts';

const event = { data: { table: 'Orders', rowId: 7 } };

function folder() {
  const dataDir = mkdtempSync(join(tmpdir(), 'sandbox-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  return dataDir;
}

test('scripts succeed, fail, take time and edit their record', async () => {
  const { post, shop } = await rawSandbox();
  const run = async (name: string, scriptParameterValue?: unknown) =>
    (await post(`Shop/Script.${encodeURIComponent(name)}`, { scriptParameterValue })).json.scriptResult;
  expect(await run('Send invoice', 5)).toEqual({ code: 0, resultParameter: 'The invoice was sent.' });
  expect(await run('Recalculate totals')).toEqual({ code: 0 });
  expect(await run('Charge card', 'text')).toMatchObject({ code: 301 });

  shop.data.scriptActions!['Nightly export'].takesMs = 100;
  const startedAt = Date.now();
  expect(await run('Nightly export')).toMatchObject({ code: 0 });
  expect(Date.now() - startedAt).toBeGreaterThanOrEqual(95);

  expect(await run('Stamp order', event)).toMatchObject({ code: 0 });
  expect(await run('Stamp order', JSON.stringify(event))).toMatchObject({ code: 0 });
  expect(await run('Stamp order', 'no event')).toMatchObject({ code: 101 });
  expect(await run('Stamp order', { data: { table: 'Products', rowId: 1 } })).toMatchObject({ code: 102 });
  expect(shop.table('Orders').row(7).modId).toBe(2);
});

test('a name that cannot be called, an unknown one and a wrong body are refused', async () => {
  const { post, get } = await rawSandbox();
  for (const name of ['1st', 'a%40b', 'a%26b', 'a%2Fb', 'a/b', ''])
    expect(outcome(await post(`Shop/Script.${name}`)), name).toEqual([400, '-1002']);
  expect(outcome(await post('Shop/Script.Unknown'))).toEqual([404, '104']);
  expect(outcome(await post('Shop/Script.Send%20invoice', { other: 1 }))).toEqual([400, '-1002']);
  expect((await get('Shop/Script.Send invoice')).status).toBe(400);
});

test('version 22 runs a script by name, but not by id', async () => {
  const [older, newer] = [await rawSandbox({ profile: 'older' }), await rawSandbox()];
  expect((await older.post('Shop/Script.Send%20invoice')).json.scriptResult.code).toBe(0);
  expect((await older.post('Shop/Script.FMSID:1')).status).toBe(404);
  expect((await newer.post('Shop/Script.FMSID:4')).json.scriptResult.code).toBe(301);
});

test('what a script does is kept in the data folder, and one stored as a bare name succeeds', async () => {
  const dataDir = folder();
  await (await rawSandbox({ dataDir })).sandbox.close();
  expect((await (await rawSandbox({ dataDir })).post('Shop/Script.Charge%20card')).json.scriptResult.code).toBe(301);

  const older = folder();
  copyFileSync(new URL('../data/fixtures/version-1.json', import.meta.url), join(older, 'sandbox.json'));
  const { post } = await rawSandbox({ dataDir: older });
  expect((await post('Shop/Script.Send%20invoice')).json).toEqual({ scriptResult: { code: 0 } });
});

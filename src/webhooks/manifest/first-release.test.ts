import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { firstReleaseSample } from '../../testing/released.ts';
import { apply, plan } from '../../testing/manifest.ts';
import { startReceiver } from '../../testing/receiver.ts';
import { isTemporary, keyOf, nameOf } from '../definition/identity.ts';
import { duplicateKeys, unfinishedEdits } from '../definition/unfinished.ts';
import { listWebhooks } from '../edit/manage.ts';
import { exportWebhooks } from './export.ts';

const original = JSON.parse(firstReleaseSample('sandbox.json')).files[0];
const FOREIGN_SECRETS = /q7Zp2xLm9VtR4sKd|h3Nc8wYb5JfT1uGe/;
const values = {
  GROSSEN_CRM_URL_TOKEN: 'sample-token',
  GROSSEN_CRM_AUTHORIZATION: 'Bearer sample-bearer',
  ARCHIVE_AUTHORIZATION: 'Bearer sample-bearer',
};
const keysSent = (webhooks) => new Set(webhooks.flatMap(({ headers }) => headers['X-Webhook-Key'] ?? []));

/** The first release's sandbox, and its export of it. Five webhooks go to a receiver, and have a change queued. */
async function openSamples() {
  const receiver = await startReceiver();
  onTestFinished(() => receiver.close());
  const dataDir = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  const sample = (name) => firstReleaseSample(name).replaceAll('http://receiver.invalid', receiver.url);
  writeFileSync(join(dataDir, 'sandbox.json'), sample('sandbox.json'));
  return { ...(await connect({ dataDir })), receiver, exported: sample('webhooks.json') };
}

test('sandbox data opens with its records, queues, names, keys and marks', async () => {
  const { shop, file } = await openSamples();
  const webhooks = (await listWebhooks(shop)).sort((a, b) => a.id - b.id);
  expect(webhooks.map(({ headers }) => headers)).toEqual(original.webhooks.map(({ headers }) => headers));
  expect(webhooks.slice(0, 5).map((each) => [nameOf(each), keyOf(each), each.queue[0].rowIds])).toEqual([
    ['Größen → CRM', original.webhooks[0].headers['X-Webhook-Key'], [1]],
    [undefined, 'orders-to-erp', [1]],
    ['Accounting', 'nightly-7', [1]],
    [undefined, undefined, [1]],
    [undefined, undefined, [1]],
  ]);
  expect(unfinishedEdits(webhooks).map(({ old, successor }) => `${old.id} ${successor.id}`)).toEqual(['6 8', '7 9']);
  expect(webhooks.filter(isTemporary)).toMatchObject([{ id: 10 }]);
  expect(duplicateKeys(webhooks)).toEqual([]);
  expect(exportWebhooks(webhooks).text).not.toMatch(FOREIGN_SECRETS);
  expect(await shop.records.rowIds('Orders', { filter: `"Status" eq 'Sent'`, top: 5 })).toEqual([1]);
  expect(file.insert('Orders')).toBe(3);
});

test('its export still matches every webhook, and finishes the unfinished edits', async () => {
  const { shop, file, exported } = await openSamples();
  const steps = await plan(shop, exported);
  expect(steps.map(({ action, existing }) => `${existing?.webhook.id} ${action}`).sort()).toEqual([
    ...[1, 2, 3, 4, 5].map((id) => `${id} unchanged`),
    '8 change',
    '9 change',
  ]);
  expect(JSON.stringify(steps.map(({ title, changes, notes }) => [title, changes, notes]))).not.toMatch(
    FOREIGN_SECRETS,
  );
  await apply(shop, exported);
  expect(file.webhooks().map(({ id }) => id)).toEqual([1, 2, 3, 4, 5, 8, 9, 10]);
});

test('after an edit by that file, each receiver gets the X-Webhook-Key that it had, and the file still matches', async () => {
  const { shop, file, exported, receiver } = await openSamples();
  const entries = JSON.parse(exported)
    .webhooks.filter(({ url }) => url.startsWith(receiver.url))
    .map((entry) => ({ ...entry, url: entry.url.replace(receiver.url, `${receiver.url}/moved`) }));
  const results = await apply(shop, entries);
  expect(results.map(({ step, outcome }) => `${step.action} ${outcome}`)).toEqual(Array(5).fill('change done'));
  expect(Object.fromEntries(receiver.deliveries.map(({ path, headers }) => [path, headers['x-webhook-key']]))).toEqual(
    Object.fromEntries(
      original.webhooks
        .slice(0, 5)
        .map(({ webhook, headers }) => [
          webhook.replace('http://receiver.invalid', '/moved'),
          headers['X-Webhook-Key'],
        ]),
    ),
  );
  expect(file.webhooks()).toHaveLength(10);
  expect((await plan(shop, entries)).slice(0, 5).map(({ action }) => action)).toEqual(Array(5).fill('unchanged'));
});

test('its export rebuilds an empty server, and a secret that it wrote as a key is not exported again', async () => {
  const { shop, file, exported } = await openSamples();
  for (const { id } of file.webhooks()) file.deleteWebhook(id);
  await apply(shop, exported, { values });
  expect(keysSent(file.webhooks())).toEqual(keysSent(original.webhooks));
  expect((await plan(shop, exported)).map(({ action }) => action)).toEqual(Array(7).fill('unchanged'));
  expect(exportWebhooks(await listWebhooks(shop)).text).not.toMatch(FOREIGN_SECRETS);
});

import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { signingSecret } from '../src/webhooks/relayed/definition.ts';
import { expectFinished, openApp } from './support/app.ts';
import { test as plain } from './support/fixtures.ts';
import { expect, test } from './support/relay.ts';

const button = (page: Page, name: string) => page.getByRole('dialog').getByRole('button', { name, exact: true });

async function importText(page: Page, text: string) {
  await page.getByRole('button', { name: 'Import' }).click();
  await page.getByRole('textbox', { name: 'Or paste its text' }).fill(text);
  await button(page, 'Continue').click();
}

async function downloaded(page: Page, name: string) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFile(await download.path(), 'utf8');
}

test('an export holds the relayed webhooks but no doorbell, and an import brings one back', async ({
  page,
  api,
  addRelayed,
}) => {
  await addRelayed({ name: 'Orders to shipping' });
  const { definition } = await api.get('orders');
  await openApp(page, '/db/Shop/webhooks');
  await page.getByRole('button', { name: 'Export' }).click();
  await expect(page.getByRole('checkbox', { name: 'Include 1 relayed webhook' })).toBeChecked();
  await expectFinished(page, 'export-relayed');
  const text = await downloaded(page, 'Download');
  expect(JSON.parse(text)).toMatchObject({ version: 2, relayed: [{ to: { secret: '${ORDERS_SECRET}' } }] });
  expect(text).not.toMatch(/whsec_|doorbell/i);
  await page.getByRole('checkbox', { name: 'Include 1 relayed webhook' }).uncheck();
  await expect(page.getByRole('group', { name: 'File' })).toContainText('"version": 1');
  await button(page, 'Done').click();

  await api.delete('orders');
  await importText(page, JSON.stringify({ ...JSON.parse(text), webhooks: [] }));
  await page.getByLabel('ORDERS_SECRET').fill(signingSecret(definition)!);
  await button(page, 'Show plan').click();
  await expect(page.getByRole('listitem', { name: 'Orders to shipping' })).toContainText('relayed');
  await expect(page.getByRole('dialog')).not.toContainText('whsec_');
  await expectFinished(page, 'import-relayed');
  await button(page, 'Apply').click();
  await button(page, 'Done').click();
  expect((await api.get('orders')).definition).toEqual(definition);
  await expect(page.getByRole('link', { name: 'Orders to shipping' })).toBeVisible();
});

test('a relayed webhook gives a receiver that verifies signatures', async ({ page, addRelayed }) => {
  await addRelayed({ name: 'Orders to shipping' });
  await openApp(page, '/db/Shop/webhooks');
  await page.getByRole('link', { name: 'Orders to shipping' }).click();
  await page.getByRole('button', { name: 'Receiver starter' }).click();
  await expect(page.getByRole('group', { name: 'Receiver' })).toContainText('"Notes": textField');
  await expectFinished(page, 'starter-relayed');
  const code = await downloaded(page, 'Download receiver.ts');
  expect(code).toContain('verifier.verify(body, headers)');
  expect(code).not.toMatch(/whsec_[\w+/]/);
});

plain('without a relay, export and import say what they leave out', async ({ page, sandbox, receiver }) => {
  const file = sandbox.file('Shop');
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url, headers: { 'X-Webhook-Doorbell': 'abc' } });
  await openApp(page, '/db/Shop/webhooks');
  await page.getByRole('button', { name: 'Export' }).click();
  await expect(page.getByRole('dialog')).toContainText('Relayed webhooks are not in this file.');
  await expect(page.getByRole('group', { name: 'File' })).not.toContainText(receiver.url);
  await expectFinished(page, 'export-no-relay');
  await button(page, 'Done').click();

  const relayed = [{ key: 'to-sql', table: 'Orders', to: { mirror: 'warehouse', table: 'orders' } }];
  await importText(page, JSON.stringify({ version: 2, webhooks: [], relayed }));
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('1 relayed webhook is left out: to-sql.');
  await button(page, 'Cancel').click();
  const webhooks = [{ name: 'Direct', table: 'Orders', url: `${receiver.url}/direct` }];
  await importText(page, JSON.stringify({ version: 2, webhooks, relayed }));
  await expect(page.getByRole('dialog')).toContainText('1 to create');
  await expectFinished(page, 'import-no-relay');
  await button(page, 'Apply').click();
  await expect(page.getByRole('dialog')).toContainText('Applied 1 webhook');
  await expect(page.getByRole('dialog')).toContainText('1 relayed webhook is left out');
});

import type { Page } from '@playwright/test';
import type { Sandbox } from '../src/sandbox/sandbox.ts';
import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { fact, rowsOf } from './support/browse.ts';
import { expect, test } from './support/relay.ts';

const calls = (sandbox: Sandbox) => sandbox.requests.filter(({ url }) => url.includes('/Script.'));
const billing = { name: 'Billing', tables: [], scripts: ['Bill it', '2nd reminder'] };

test.use({ relayOptions: { timings: { loopRest: 20 } }, sandboxOptions: { seed: 'bare', files: [billing] } });

async function startScriptWebhook(page: Page) {
  await openApp(page, '/db/Shop/webhooks/new');
  await page.getByRole('radio', { name: 'Through the relay' }).check();
  await page.getByLabel('Table', { exact: true }).selectOption('Orders');
  await page.getByRole('radio', { name: 'A script' }).check();
  await page.getByLabel('Name', { exact: true }).fill('On order');
}

test('a script is picked from the list, tested after a question, and its result is in the history', async ({
  page,
  sandbox,
  api,
}) => {
  const dialog = page.getByRole('dialog');
  const script = page.getByRole('combobox', { name: 'Script', exact: true });
  await startScriptWebhook(page);
  await page.getByLabel('File', { exact: true }).selectOption('Billing');
  await script.selectOption('2nd reminder');
  await expect(page.getByRole('alert')).toContainText('starts with a digit');
  await page.getByLabel('File', { exact: true }).selectOption('');
  await script.selectOption('Charge card');
  await expect(page.getByRole('group', { name: 'Script steps' })).toContainText('JSONGetElement ( $key ; "id" )');
  await page.getByLabel('Records in parallel').scrollIntoViewIfNeeded();
  await expectFinished(page, 'script-editor');
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'On order')).toBeVisible();
  expect((await api.status()).webhooks[0].definition.to).toEqual({ script: 'Charge card' });

  await button(page, 'Send test').click();
  await expect(dialog).toContainText('A test really runs the script');
  await expectFinished(page, 'script-test');
  expect(calls(sandbox)).toEqual([]);
  await button(dialog, 'Run script').click();
  await expect(dialog).toContainText('Result code 301');
  await expect(dialog.getByRole('group', { name: 'Reply to attempt 1' })).toHaveText(
    'The order is in use by another user.',
  );
  await expectFinished(page, 'script-event');
  await page.keyboard.press('Escape');
  await expect(rowsOf(page, 'Events')).toContainText(['Result code 301: The order is in use']);
  expect(calls(sandbox)).toHaveLength(1);

  await link(page, 'Edit').click();
  await expect(script).toHaveValue('Charge card');
  await page.getByLabel('File', { exact: true }).selectOption('Billing');
  await script.selectOption('Bill it');
  await button(page, 'Save').click();
  await expect(fact(page, 'In the file')).toHaveText('Billing');
  await page.getByText('The steps that read the event').click();
  await page.getByRole('group', { name: 'Script steps' }).scrollIntoViewIfNeeded();
  await expectFinished(page, 'script-definition');
});

test('a looping record is shown, and released from the page', async ({ page, sandbox, api, addRelayed }) => {
  await addRelayed({ to: { script: 'Stamp order' } });
  sandbox.file('Shop').update('Orders', 7, { Notes: 'Go' });
  await expect.poll(async () => (await api.get('orders')).heldRecords?.count, { timeout: 30_000 }).toBe(1);
  await openApp(page, '/db/Shop/webhooks');
  await link(page, 'Orders to ERP').click();
  await expect(page.getByRole('alert')).toContainText('holds the record with ROWID 7');
  await expectFinished(page, 'script-loop');
  const before = calls(sandbox).length;
  sandbox.file('Shop').data.scriptActions = {};
  await button(page, 'Release…').click();
  await expect(button(page.getByRole('dialog'), 'Release')).toBeVisible();
  await expectFinished(page, 'script-release');
  await button(page.getByRole('dialog'), 'Release').click();
  await expect(page.getByText('holds the record with ROWID 7')).toBeHidden();
  await expect.poll(async () => (await api.get('orders')).pending).toBe(0);
  expect(calls(sandbox)).toHaveLength(before + 1);
});

test.describe('on version 22', () => {
  test.use({ sandboxOptions: { seed: 'bare', profile: 'older' } });

  test('the script’s name is typed', async ({ page, api }) => {
    const script = page.getByRole('textbox', { name: 'Script', exact: true });
    await startScriptWebhook(page);
    await script.fill('In/Out');
    await button(page, 'Create webhook').click();
    await expect(page.getByRole('alert')).toContainText('holds the character /');
    await script.fill('Send invoice');
    await button(page, 'Create webhook').click();
    await expect(heading(page, 'On order')).toBeVisible();
    expect((await api.status()).webhooks[0].definition.to).toEqual({ script: 'Send invoice' });
  });
});

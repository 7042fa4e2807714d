import type { Page } from '@playwright/test';
import type { Sandbox } from '../src/sandbox/sandbox.ts';
import { startAppServer } from '../src/server/app-server.ts';
import { expectFinished, openApp } from './support/app.ts';
import { expect, test, webRoot } from './support/fixtures.ts';

const ids = (sandbox: Sandbox) =>
  sandbox
    .file('Shop')
    .webhooks()
    .map(({ id }) => id);

async function runTest(page: Page, id: number) {
  await openApp(page, `/db/Shop/webhooks/${id}`);
  await page.getByRole('button', { name: 'Test in inbox' }).click();
  await page.getByRole('button', { name: 'Run the test' }).click();
  return page.getByRole('dialog');
}

test('deliveries show live, with secrets masked, and an error status brings retries', async ({
  page,
  sandbox,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await openApp(page, '/inbox');
  await expect(page.getByText('Waiting for a delivery')).toBeVisible();
  await expectFinished(page, 'inbox-empty');
  const url = await page.getByRole('code').filter({ hasText: 'http://' }).innerText();
  const file = sandbox.file('Shop');
  file.addWebhook({
    webhook: `${url}/lines`,
    tableName: 'Order Lines',
    select: '"Product","Quantity"',
    notifySchemaChanges: true,
    headers: { Authorization: 'Bearer hush', 'X-Webhook-Name': 'Lines%20to%20stock' },
  });

  file.update('Order Lines', 1, { Product: 'Baker’s <b>dozen</b>' });
  const rows = page.getByRole('list', { name: 'Deliveries' }).getByRole('button');
  const shown = page.getByRole('region', { name: 'Delivery', exact: true });
  await expect(rows).toHaveText([/1 record of Order Lines.*Record change.*Lines to stock.*200/]);
  await expect(shown.getByRole('group', { name: 'Body' })).toContainText('"Product": "Baker’s <b>dozen</b>"');
  expect(await page.content()).not.toContain('hush');
  const copied = async () => {
    await shown.getByRole('button', { name: 'Copy as curl' }).click();
    return page.evaluate(() => navigator.clipboard.readText());
  };
  expect(await copied()).toMatch(/^curl .*\/lines'[^]*authorization: •[^]*dozen/);
  await shown.getByRole('button', { name: 'Reveal secrets' }).click();
  await expect(shown.getByRole('group', { name: 'Headers' })).toContainText('authorization: Bearer hush');
  expect(await copied()).toContain('authorization: Bearer hush');

  const saved = page.waitForResponse('**/local/inbox/reply');
  await page.getByRole('combobox', { name: 'Status' }).selectOption('503');
  await saved;
  file.addField('Order Lines', 'Note');
  await expect(rows.filter({ hasText: /Schema change.*503/ }).nth(1)).toBeVisible();
  await page.getByRole('combobox', { name: 'Status' }).selectOption('200');
  await expect(rows.first()).toHaveText(/Definition of Order Lines.*200/);
  await expect(shown).toContainText('Record change');
  await rows.first().click();
  await expect(shown.getByRole('group', { name: 'Body' })).toContainText('"TableName": "Order Lines"');
  await expectFinished(page, 'inbox');

  await page.getByRole('button', { name: 'Clear' }).click();
  await expect(page.getByText('Waiting for a delivery')).toBeVisible();
  await page.getByRole('combobox', { name: 'Delay' }).selectOption('after 5 s');
  await expect
    .poll(async () => (await page.request.get('local/inbox')).json())
    .toMatchObject({ reply: { status: 200, delayMs: 5000 }, deliveries: [] });

  await page.route('**/local/inbox?*', (route) => route.abort());
  await expect(page.getByRole('alert')).toContainText('The app’s own server did not answer');
});

test('Test in inbox shows what a webhook sends, without its secret, and removes the copy', async ({
  page,
  sandbox,
}) => {
  const dialog = await runTest(page, 1);
  await expect(dialog.getByText('The inbox received 1 delivery.')).toBeVisible();
  await expect(dialog.getByRole('group', { name: 'Body' })).toContainText('"Number": 20001');
  await expect(dialog.getByRole('group', { name: 'Headers' })).not.toContainText(/authorization|x-webhook-key/);
  await expectFinished(page, 'test-in-inbox');

  const rowIds = dialog.getByRole('textbox', { name: 'Row ids' });
  for (const [text, expected] of [
    ['seven', '“seven” is not a row id'],
    ['7', '"Number": 20007'],
    ['9999', 'nothing arrived'],
  ]) {
    await rowIds.fill(text!);
    await rowIds.press('Enter');
    await expect(dialog).toContainText(expected!);
  }
  await page.request.put('local/inbox/reply', { data: { status: 500, delayMs: 0 } });
  await rowIds.fill('8');
  await rowIds.press('Enter');
  await expect(dialog.getByRole('alert')).toContainText('Error 500');
  await expect(dialog.getByRole('group', { name: 'Body' })).toContainText('"Number": 20008');
  expect(ids(sandbox)).toEqual([1, 2, 3, 4]);
  await dialog.getByRole('link', { name: 'Open the inbox' }).click();
  await expect(page.getByRole('list', { name: 'Deliveries' }).getByRole('button')).toHaveCount(3);
});

test('a webhook that would freeze says why, and a copy left behind is offered for removal', async ({
  page,
  sandbox,
}) => {
  sandbox.intercept(({ url }) => (url.includes('Delete') ? 'drop-before' : undefined));
  const dialog = await runTest(page, 2);
  await expect(dialog.getByRole('alert')).toHaveText([/id is not in double quotes/, /may have been left behind/]);
  await expectFinished(page, 'test-in-inbox-failed');
  sandbox.intercept(undefined);
  await dialog.getByRole('button', { name: 'Done' }).click();

  await page.getByRole('navigation', { name: 'Sections' }).getByRole('link', { name: 'Webhooks' }).click();
  const notice = page.getByRole('status').filter({ hasText: 'left 1 temporary webhook behind' });
  await expect(notice).toContainText('Test of Orders to warehouse (id 5');
  await expectFinished(page, 'left-behind');
  await notice.getByRole('button', { name: 'Remove it' }).click();
  await expect(notice).toBeHidden();
  expect(ids(sandbox)).toEqual([1, 2, 3, 4]);
});

for (const [inbox, words] of [
  [true, 'FileMaker Server cannot reach this inbox'],
  [false, 'There is no inbox here'],
] as const) {
  test(`“${words}” is said, with the way out, before anything is sent`, async ({ page, sandbox }) => {
    const server = await startAppServer({ webRoot, host: '127.0.0.1', port: 0, server: new URL(sandbox.url).host });
    try {
      // The proxy still leads to the sandbox, but the page is not told that this is on loopback.
      await page.route('**/config.json', (route) =>
        route.fulfill({ json: { serverFixed: true, server: null, sandbox: null, inbox } }),
      );
      await page.goto(`${server.url}#/db/Shop/webhooks/1`);
      await page.getByRole('textbox', { name: 'Account' }).fill('admin');
      await page.getByLabel('Password', { exact: true }).fill('admin');
      await page.getByRole('button', { name: 'Connect' }).click();
      await page.getByRole('button', { name: 'Test in inbox' }).click();
      const dialog = page.getByRole('dialog');
      await expect(dialog).toContainText(words);
      await expect(dialog).toContainText('--inbox-host');
      await expect(dialog.getByRole('button', { name: 'Try anyway' })).toHaveCount(Number(inbox));
      await expectFinished(page, `inbox-${inbox ? 'out-of-reach' : 'absent'}`);
      await page.keyboard.press('Escape');
      await page.getByRole('link', { name: 'Inbox' }).click();
      await expect(page.getByText(words)).toBeVisible();
      expect(sandbox.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
    } finally {
      await server.close();
    }
  });
}

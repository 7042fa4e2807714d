import { button, expectFinished, heading, link, openApp, signIn } from './support/app.ts';
import { test as withoutRelay } from './support/fixtures.ts';
import { recordNotifications } from './support/notifications.ts';
import { expect, test } from './support/relay.ts';
import { MAX_SCRIPT_BYTES, scriptBytesUntilList } from './support/script-size.ts';

const row = (page, name: string) => page.getByRole('row').filter({ hasText: name });
const NAME = 'Notes to archive';

withoutRelay('someone without a relay meets nothing of it', async ({ page }) => {
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  await openApp(page, '/db/Shop/webhooks');
  await page.getByRole('table', { name: 'Webhooks' }).getByRole('link').first().click();
  await expect(button(page, 'Invoke')).toBeVisible();
  await expect(page.getByRole('main')).not.toContainText(/relay/i);
  await link(page, 'Duplicate').click();
  await expect(button(page, 'Create webhook')).toBeVisible();
  await expect(page.getByRole('main')).not.toContainText(/relay/i);
  expect(requests.filter((url) => /\/relay\/|relay-view/.test(url))).toEqual([]);
});

test('a failing relayed webhook shows in the list, sidebar, queue, palette, files and notifications', async ({
  page,
  sandbox,
  addRelayed,
  tableReceiver,
}) => {
  await recordNotifications(page);
  const file = sandbox.file('Shop');
  for (const { id } of file.webhooks().filter(({ queue }) => queue.length > 0)) file.deleteWebhook(id);
  file.addTable({ name: 'Memos', fields: ['Text'], records: [{}, {}] });
  await addRelayed({ name: NAME, table: 'Memos', select: [] });
  await openApp(page, '/db/Shop/queue');
  await page.getByLabel('Refresh interval').selectOption('Every second');
  await button(page, 'Notifications').click();
  await expect(page.getByText('Desktop notifications are on.', { exact: true })).toBeVisible();
  await page.waitForResponse('**/relay/status');
  await page.waitForResponse('**/relay/status');

  tableReceiver.answer = () => 503;
  for (const id of [1, 2]) file.update('Memos', id, { Text: 'changed' });
  const queue = page.getByRole('region', { name: NAME });
  await expect(queue).toContainText(/Failing.*HTTP 503.*2 events waiting/);
  await expect(page.getByText('Nothing is queued')).toBeHidden();
  await expect(link(page, 'Queue 2')).toBeVisible();
  await expect(page).toHaveTitle(/^\(2\)/);
  await expect
    .poll(() => page.evaluate(() => window.shown.filter((text) => text.includes('archive'))))
    .toEqual([expect.stringMatching(/in Shop needs attention: .*503/)]);
  await expectFinished(page, 'relay-queue');

  await link(page, 'Databases').click();
  await expect(row(page, 'Shop')).toContainText('1 failing');
  await link(page, 'Shop').click();
  await expect(row(page, NAME)).toContainText(/Relayed.*Memos.*Failing.*503.*2/);
  await expectFinished(page, 'relay-list');
  await page.getByLabel('Search webhooks').fill('relayed');
  await expect(page.getByRole('table', { name: 'Webhooks' }).getByRole('link')).toHaveText([NAME]);

  await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').fill('archive');
  await page.keyboard.press('Enter');
  await expect(heading(page, NAME)).toBeVisible();
  await link(page, 'Show the attempts').click();
  await expect(page.getByRole('dialog')).toContainText(/Retrying.*HTTP 503/);
});

test('a doorbell shows as such, and stays out of bulk actions, edit, repair and move', async ({
  page,
  sandbox,
  addRelayed,
}) => {
  await addRelayed({ name: NAME });
  const bytes = await scriptBytesUntilList(page, () => openApp(page, '/db/Shop/webhooks'));
  expect(bytes).toBeLessThanOrEqual(MAX_SCRIPT_BYTES);
  await expect(row(page, 'Relay doorbell').getByText('Doorbell', { exact: true })).toBeVisible();
  await page.getByLabel('Select all').check();
  await button(page, 'Delete').click();
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveCount(sandbox.file('Shop').webhooks().length - 1);
  await expect(page.getByRole('dialog')).not.toContainText('doorbell');
  await page.keyboard.press('Escape');

  await link(page, 'Relay doorbell for Orders').click();
  await expect(link(page, NAME)).toBeVisible();
  await expect(page.getByRole('main').getByText(/^(Edit|Repair|Move to the relay|Duplicate)$/)).toHaveCount(0);
  await expectFinished(page, 'relay-doorbell');
  const address = page.url();
  await page.goto(`${address}/edit`);
  await expect(page).toHaveURL(address);
});

test.describe('a doorbell that FileMaker cannot ring', () => {
  test.use({
    relayOptions: ({ receiver }, use) => use({ doorbell: { port: 0, url: receiver.url }, timings: { proof: 100 } }),
  });

  test('is named in the list and on the webhook’s page', async ({ page, api, tableReceiver }) => {
    await api.create({ key: 'notes', name: NAME, table: 'Orders', to: { url: tableReceiver.url } });
    await expect.poll(async () => (await api.status()).doorbells[0]?.state).toBe('silent');
    const { cause } = (await api.status()).doorbells[0].trouble;
    await openApp(page, '/db/Shop/webhooks');
    await expect(page.getByText(cause)).toBeVisible();
    await link(page, NAME).click();
    await expect(page.getByRole('region', { name: 'Finding changes' })).toContainText('Silent');
    await expect(page.getByText(cause)).toBeVisible();
    await expectFinished(page, 'relay-silent-doorbell');
  });
});

test.describe('an account that is not an admin', () => {
  const accounts = [
    { account: 'admin', password: 'admin' },
    { account: 'ops', password: 'ops-password' },
  ];
  const tables = [{ name: 'Orders', fields: ['id', 'Notes'], records: [{}] }];
  test.use({ sandboxOptions: { files: [{ name: 'Stock', accounts, tables }] }, relayOptions: { database: 'Stock' } });

  test('is told why it sees no relayed webhook, and keeps the direct ones', async ({ page, sandbox, addRelayed }) => {
    await addRelayed();
    await page.goto('./#/db/Stock/webhooks');
    await signIn(page, new URL(sandbox.url).host, accounts[1]);
    await expect(page.getByText('Relayed webhooks are hidden from this account.')).toBeVisible();
    await expect(page.getByRole('table', { name: 'Webhooks' }).getByRole('link')).toHaveText([/doorbell/]);
    await expectFinished(page, 'relay-not-admin');
    await link(page, 'New webhook').click();
    await expect(button(page, 'Create webhook')).toBeVisible();
    await expect(page.getByRole('radio', { name: 'Through the relay' })).toBeHidden();
    await page.goto('./#/db/Stock/webhooks/relayed/orders');
    await expect(page.getByText('Relayed webhooks are hidden from this account.')).toBeVisible();
  });
});

test('trouble with the store, the relay or FileMaker is named, and hides nothing that is known', async ({
  page,
  sandbox,
  relay,
  addRelayed,
}) => {
  await addRelayed({ name: NAME });
  await openApp(page, '/db/Shop/webhooks');
  await page.getByLabel('Refresh interval').selectOption('Every second');
  const { recover } = Object.getPrototypeOf(relay.store);
  relay.store.recover = () => Promise.reject(relay.store.failed(new Error('database or disk is full')));
  relay.store.failed(new Error('database or disk is full'));
  await expect(page.getByRole('alert')).toContainText(/cannot use its store.*Free some space/);
  await expect(row(page, NAME)).toContainText('Unknown');
  await expectFinished(page, 'relay-store-trouble');
  relay.store.recover = recover;
  await expect(page.getByRole('alert')).toBeHidden();

  await page.route('**/relay/status', (route) => route.abort());
  await expect(page.getByRole('alert')).toContainText(/The relay does not answer.*as they were at/);
  await expect(row(page, NAME)).toContainText('Unknown');
  await expectFinished(page, 'relay-unreachable');
  await page.unroute('**/relay/status');
  await expect(page.getByRole('alert')).toBeHidden();

  sandbox.setODataEnabled(false);
  await page.reload();
  await expect(page.getByRole('alert')).toContainText('Direct webhooks are not shown');
  await expectFinished(page, 'relay-filemaker-down');
  await link(page, NAME).click();
  await button(page, 'Send test').click();
  await expect(page.getByRole('dialog')).toContainText('HTTP 200');
  await page.goto('./#/db/Shop/webhooks/relayed/nothing');
  await expect(page.getByText('No relayed webhook has the key nothing')).toBeVisible();
});

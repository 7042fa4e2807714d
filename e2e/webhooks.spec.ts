import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

const rows = (page) => page.getByRole('table', { name: 'Webhooks' }).getByRole('link');

test('the list is searched and filtered, and back, forward and reload keep the place', async ({ page }) => {
  await openApp(page, '/db/Shop/webhooks');
  await expect(rows(page)).toHaveCount(4);
  await expect(page.getByRole('region', { name: 'Sandbox' })).toContainText('not a FileMaker Server');
  await expectFinished(page, 'webhooks');

  await page.getByRole('searchbox').fill('orders');
  await page.getByLabel('Health').selectOption('healthy');
  await expect(rows(page)).toHaveText(['Orders to ERP']);
  await link(page, 'Orders to ERP').click();
  await expect(heading(page, 'Orders to ERP')).toBeVisible();
  await expectFinished(page, 'webhook');
  await page.goBack();
  await page.reload();
  await expect(rows(page)).toHaveText(['Orders to ERP']);
  await expect(page.getByRole('searchbox')).toHaveValue('orders');
  await page.goForward();
  await expect(heading(page, 'Orders to ERP')).toBeVisible();
});

test('several are deleted together, with a warning of their queues, and Undo creates them again', async ({
  page,
  sandbox,
}) => {
  const definitions = () =>
    sandbox
      .file('Shop')
      .webhooks()
      .map(({ webhook, select, filter, headers }) => ({ webhook, select, filter, headers }));
  const before = definitions();
  await openApp(page, '/db/Shop/webhooks');
  await page.getByLabel('Select Orders to ERP').check();
  await page.getByLabel('Select Customers to CRM').check();
  await button(page, 'Delete').click();
  const dialog = page.getByRole('dialog', { name: 'Delete 2 webhooks?' });
  await expect(dialog).toContainText('2 queued entries will be lost.');
  await expectFinished(page, 'delete');
  await button(dialog, 'Delete').click();
  await expect(rows(page)).toHaveText(['Orders to warehouse', 'Webhook 4']);

  await button(page, 'Undo').click();
  await expect(rows(page)).toHaveCount(4);
  expect(definitions()).toEqual(expect.arrayContaining(before));
  await expectFinished(page, 'toast');
});

test.describe('on a server with two lists that hides advanced options', () => {
  test.use({ sandboxOptions: { profile: 'contrary', seed: 'bare' } });

  test('opening a file asks both lists again, and Delete shows the queue as it is now', async ({ page, sandbox }) => {
    const file = sandbox.file('Shop');
    await openApp(page);
    await expect(page.getByRole('row', { name: /^Shop/ })).toContainText('No webhooks');
    file.addWebhook({ webhook: 'https://receiver.invalid', tableName: 'Orders', select: 'id' }, true);
    await link(page, 'Shop').click();
    await link(page, 'Webhook 1').click();

    await page.getByLabel('Refresh interval').selectOption({ value: '0' });
    for (const row of [1, 2, 3]) file.update('Orders', row, {});
    await button(page.getByRole('main'), 'Delete').click();
    await expect(page.getByRole('dialog')).toContainText('3 queued entries will be lost.');
    await expect(page.getByRole('dialog')).toContainText('Undo cannot bring back any that were set.');
    await expectFinished(page, 'delete-hidden-options');
  });
});

test('text from the server stays text', async ({ page, sandbox }) => {
  const markup = '<img src=x onerror=alert(1)>';
  const headers = { 'X-Webhook-Name': encodeURIComponent(markup) };
  sandbox.file('Shop').addWebhook({ webhook: 'javascript:alert(1)', tableName: 'Orders', headers });
  await openApp(page, '/db/Shop/webhooks');
  await link(page, markup).click();
  await expect(heading(page, markup)).toBeVisible();
  await expect(page.getByText('javascript:alert(1)')).toBeVisible();
  await expect(page.locator('a[href^="javascript"], img[src=x]')).toHaveCount(0);
});

test('the palette goes to webhooks, tables, databases and actions', async ({ page }) => {
  await openApp(page, '/db/Shop/queue');
  await expect(heading(page, 'Queue')).toBeVisible();
  for (const [typed, option, title] of [
    ['crm', /Customers to CRM/, 'Customers to CRM'],
    ['legacy', 'Legacy Import', 'Legacy Import'],
    ['new web', 'New webhook', 'New webhook'],
    ['Café', 'Équipe Café', 'Webhooks'],
  ] as const) {
    await page.keyboard.press('ControlOrMeta+k');
    const dialog = page.getByRole('dialog');
    await expect(dialog.getByRole('combobox')).toBeFocused();
    if (typed === 'crm') await expectFinished(page, 'palette');
    await page.keyboard.type(typed);
    await expect(dialog.getByRole('option', { name: option, selected: true })).toBeVisible();
    await page.keyboard.press('Enter');
    await expect(heading(page, title)).toBeVisible();
  }
  await expect(link(page, 'Employés vers la paie')).toBeVisible();
});

test('a view that fails spares the rest', async ({ page }) => {
  await openApp(page, '/db/Shop/webhooks');
  await page.route('**/assets/queue-page-*', (route) => route.abort());
  await link(page, /^Queue/).click();
  await expect(heading(page, 'This view stopped working')).toBeVisible();
  await expectFinished(page, 'crash');
  await link(page, 'Webhooks').click();
  await expect(rows(page)).toHaveCount(4);
});

test('an address that leads nowhere says so', async ({ page }) => {
  await openApp(page, '/db/Shop/webhooks/77');
  await expect(page.getByText('No webhook has this id')).toBeVisible();
  await expectFinished(page, 'webhook-missing');
  await page.goto('./#/nowhere');
  await expect(heading(page, 'Not found')).toBeVisible();
});

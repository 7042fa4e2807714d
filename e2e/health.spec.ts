import { button, expectFinished, link, openApp } from './support/app.ts';
import { hold } from './support/browse.ts';
import { expect, test } from './support/fixtures.ts';
import { recordNotifications } from './support/notifications.ts';

const row = (page, name: string) => page.getByRole('row').filter({ hasText: name });

test('a stalled queue shows after a minute of polls, and Repair gets its record through', async ({
  page,
  sandbox,
  receiver,
}) => {
  const file = sandbox.file('Shop');
  const headers = { 'X-Webhook-Name': 'Stuck' };
  file.setStalled(true, file.addWebhook({ tableName: 'Returns', webhook: receiver.url, select: 'ROWID', headers }));
  file.insert('Returns');
  await page.clock.install();
  await openApp(page, '/db/Shop/queue');
  const queue = page.getByRole('region', { name: 'Stuck' });
  await expect(queue).toContainText('Waiting');
  await page.clock.fastForward(61_000);
  await expect(queue).toContainText(/Stalled.*not moving/);
  await queue.scrollIntoViewIfNeeded();
  await expectFinished(page, 'stalled');
  await button(queue, 'Repair').click();
  await expect(page.getByRole('dialog')).toContainText('No fault was found');
  await button(page.getByRole('dialog'), 'Repair').click();
  await expect.poll(() => receiver.deliveries).toMatchObject([{ body: { value: [{ ROWID: 1 }] } }]);
});

test('a renamed field and a deleted webhook show without Refresh, but a deletion made here does not', async ({
  page,
  sandbox,
  receiver,
}) => {
  const file = sandbox.file('Shop');
  const add = (name: string, changes = {}) =>
    file.addWebhook({ tableName: 'Orders', webhook: receiver.url, headers: { 'X-Webhook-Name': name }, ...changes });
  add('Notes', { select: '"Notes"', maxFailedAttempts: 3 });
  add('Typo', { webhook: 'erp.example.invalid/hook' });
  await page.clock.install();
  await openApp(page, '/db/Shop/webhooks');
  await expect(row(page, 'Notes')).toContainText(/Healthy.*3 attempts/);
  await expect.poll(() => sandbox.requests.some(({ url }) => url.includes('$metadata%23Products'))).toBe(true);
  file.renameField('Orders', 'Notes', 'Remarks');
  file.deleteWebhook(3);
  await page.clock.fastForward(40_000);
  await expect(row(page, 'Notes')).toContainText(/At risk.*no field named Notes/, { timeout: 30_000 });
  const gone = page.getByRole('status').filter({ hasText: 'gone' });
  await expect(gone).toContainText(/1 webhook is gone.*Customers to CRM/);
  await expectFinished(page, 'gone');
  await button(gone, 'Dismiss').click();

  await link(page, 'Typo').click();
  await expect(link(page, 'Correct the URL')).toBeVisible();
  await button(page, 'Delete').click();
  await button(page.getByRole('dialog'), /^Delete/).click();
  await expect(link(page, 'Orders to ERP')).toBeVisible();
  await expect(link(page, 'Typo')).toBeHidden();
  await expect(gone).toBeHidden();
});

test('a webhook whose definition cannot be checked is Unknown, not Healthy', async ({ page, sandbox }) => {
  sandbox.intercept(({ url }) => (url.includes('$metadata') ? 'drop-before' : undefined));
  await openApp(page, '/db/Shop/webhooks');
  await expect(page.getByText('Not every definition could be checked')).toBeVisible();
  await expect(row(page, 'Orders to ERP')).toContainText('Unknown');
  await expectFinished(page, 'unknown');
});

test('a slow read runs on past 30 seconds, and can be cancelled', async ({ page, sandbox }) => {
  const waiting = () => sandbox.requests.filter(({ url }) => url.includes('/Customers?')).length;
  await page.clock.install();
  await openApp(page, '/db/Shop/tables');
  const release = hold(sandbox, /\/Customers\?/);
  await page.goto('./#/db/Shop/tables/Customers/records');
  await expect.poll(waiting).toBeGreaterThan(1);
  await page.clock.fastForward(45_000);
  const notice = page.getByRole('complementary', { name: 'Slow request' });
  await expect(notice).toContainText(/Still waiting, after \d\d seconds/);
  await expectFinished(page, 'slow-read');
  await button(notice, 'Cancel').click();
  await expect(page.getByRole('alert')).toContainText('Cancelled');
  await expect(notice).toBeHidden();

  const before = waiting();
  await button(page, 'Try again').click();
  await expect.poll(waiting).toBeGreaterThan(before);
  await page.clock.fastForward(45_000);
  await expect(notice).toBeVisible();
  release();
  await expect(page.getByText('customer1@example.com')).toBeVisible();
  await expect(notice).toBeHidden();
});

test('desktop notifications tell of a new problem once, and stay on after a reload', async ({ page, sandbox }) => {
  await recordNotifications(page);
  const shown = () => page.evaluate(() => window.shown);
  const polls = () => sandbox.requests.filter(({ url }) => url.endsWith('Shop/Webhook.GetAll')).length;
  const afterPolls = async () => {
    const before = polls();
    await expect.poll(polls).toBeGreaterThan(before + 1);
  };
  await openApp(page, '/db/Shop/queue');
  await page.getByLabel('Refresh interval').selectOption('Every second');
  await button(page, 'Notifications').click();
  await expect(button(page, 'Notifications')).toHaveAttribute('aria-pressed', 'true');
  await expect.poll(() => sandbox.requests.some(({ url }) => url.includes('$metadata%23Products'))).toBe(true);
  await afterPolls();

  sandbox.file('Shop').addWebhook({ tableName: 'Returns', webhook: 'https://down.invalid/?token=swordfish' });
  sandbox.file('Shop').insert('Returns');
  await expect.poll(shown).toEqual([expect.stringMatching(/^Webhook 5 in Shop needs attention: .*cannot connect/)]);
  await afterPolls();
  expect(await shown()).toHaveLength(1);
  await page.reload();
  await expect(button(page, 'Notifications')).toHaveAttribute('aria-pressed', 'true');
});

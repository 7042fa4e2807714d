import { readFileSync } from 'node:fs';
import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { hold } from './support/browse.ts';
import { expect, test } from './support/fixtures.ts';

const polls = (sandbox) => sandbox.requests.filter(({ url }) => url.endsWith('GetAll')).length;

test('the queue page explains each webhook, filters, downloads and links to records', async ({ page }) => {
  await openApp(page, '/db/Shop/queue');
  const frozen = page.getByRole('region', { name: 'Orders to warehouse' });
  const failing = page.getByRole('region', { name: 'Customers to CRM' });
  await expect(frozen.getByRole('row')).toHaveText([/State/, /Blocking/, /Held up/, /Held up/, /Held up/]);
  await expect(failing).toContainText(/Failing.*cannot connect to the receiver/);
  await expect(button(failing, 'Repair')).toBeHidden();
  await expect(page).toHaveTitle(/^\(6\) Queue/);
  await expect(link(page, 'Queue 6')).toBeVisible();
  await expectFinished(page, 'queue');

  await page.getByLabel('Operation').selectOption('ADD');
  await page.getByLabel('State').selectOption('Held up');
  await page.reload();
  await expect(frozen.getByRole('row')).toHaveText([/State/, /318/, /319, 320/]);
  await expect(failing).toBeHidden();

  const saved = async (name: string) => {
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
    return readFileSync(await download.path(), 'utf8');
  };
  expect(JSON.parse(await saved('Download JSON'))).toMatchObject([{ rowIds: [318] }, { rowIds: [319, 320] }]);
  expect(await saved('Download CSV')).toContain('2,"Orders to warehouse","Orders",2,"blocked","ADD",318,');

  await link(frozen, '318').click();
  await expect(page.getByText('20318')).toBeVisible();
});

test('a long queue shows its head, and the rest on request', async ({ page, sandbox }) => {
  for (let count = 0; count < 8; count++) sandbox.file('Shop').insert('Customers');
  await openApp(page, '/db/Shop/queue');
  const rows = page.getByRole('region', { name: 'Customers to CRM' }).getByRole('row');
  await expect(rows).toHaveCount(1 + 5);
  await button(page, 'Show all 10 entries').click();
  await expect(rows).toHaveCount(1 + 10);
});

test('a change in the sandbox shows in the depth, and a stopped processor is named', async ({ page, sandbox }) => {
  await openApp(page, '/db/Shop/queue');
  await page.getByLabel('Refresh interval').selectOption('Every second');
  await page.getByLabel('Sandbox table').selectOption('Customers');
  await button(page, 'Add a record').click();
  await expect(page.getByRole('img', { name: /Queue depth went from 6 to 7/ })).toBeVisible();
  sandbox.file('Shop').setProcessorStatus('PAUSED');
  await expect(page.getByText('processor is PAUSED, not ACTIVE')).toBeVisible();
});

test('a failing poll says how old the list is, and the page recovers by itself', async ({ page, sandbox }) => {
  await openApp(page, '/db/Shop/webhooks');
  await page.getByLabel('Refresh interval').selectOption('Every second');
  sandbox.setODataEnabled(false);
  await expect(page.getByRole('alert')).toContainText(/switched off.*What you see is from/);
  await expect(link(page, 'Orders to ERP')).toBeVisible();
  await expectFinished(page, 'stale');
  sandbox.setODataEnabled(true);
  await expect(page.getByRole('alert')).toBeHidden({ timeout: 60_000 });
});

test('polls never overlap, and slow down in a hidden tab', async ({ page, sandbox }) => {
  await page.clock.install();
  await openApp(page, '/db/Shop/queue');
  await page.getByLabel('Refresh interval').selectOption('Every second');
  await page.clock.pauseAt(Date.now() + 5000);
  // Counted in the page, so that no request can still be on its way when the count is read.
  const started = await page.evaluateHandle(() => {
    const counter = { count: 0 };
    const original = fetch;
    window.fetch = (url, init) => {
      if (typeof url === 'string' && url.endsWith('GetAll')) counter.count++;
      return original(url, init);
    };
    return counter;
  });
  const count = () => started.evaluate((counter) => counter.count);

  const release = hold(sandbox, /./);
  await page.clock.runFor(20_000);
  expect(await count()).toBeLessThanOrEqual(1);

  await page.evaluate(() => {
    Object.defineProperty(document, 'visibilityState', { value: 'hidden' });
    document.dispatchEvent(new Event('visibilitychange', { bubbles: true }));
  });
  sandbox.file('Shop').insert('Customers');
  release();
  await page.clock.resume();
  await expect(page).toHaveTitle(/^\(7\)/);
  const [inPage, onServer] = [await count(), polls(sandbox)];
  await page.clock.runFor(40_000);
  expect(await count()).toBe(inPage);
  await page.clock.runFor(60_000);
  await expect.poll(() => polls(sandbox)).toBe(onServer + 1);
});

test.describe('in a file without webhooks', () => {
  test.use({ sandboxOptions: { seed: 'bare' } });
  test('the list and the queue say so, and a failure to load does not look the same', async ({ page, sandbox }) => {
    await openApp(page, '/db/Shop/webhooks');
    await expect(page.getByText('No webhooks yet')).toBeVisible();
    await expectFinished(page, 'webhooks-empty');
    await link(page, 'Queue').click();
    await expect(page.getByText('Nothing is queued')).toBeVisible();
    await expectFinished(page, 'queue-empty');

    sandbox.intercept(({ url }) => (url.endsWith('GetAll') ? 'hang' : undefined));
    await page.reload();
    await expect(page.getByRole('status', { name: 'Opening the file' })).toBeVisible();
    await expectFinished(page, 'file-loading');
    sandbox.intercept(undefined);
    sandbox.file('Shop').setOpen(false);
    await page.reload();
    await expect(page.getByRole('alert')).toContainText('The file is closed');
    await expect(page.getByText('Nothing is queued')).toBeHidden();
    await expectFinished(page, 'file-closed');
    await link(page, 'Diagnostics').click();
    await expect(heading(page, 'Diagnostics')).toBeVisible();
  });
});

import { readFile } from 'node:fs/promises';
import type { Sandbox } from '../src/sandbox/sandbox.ts';
import { button, expectFinished, link, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

declare const FileMakerTests: Record<string, (...given: unknown[]) => Promise<any>>;

test.use({ sandboxOptions: { profile: 'quiet' } });

function contentsOf(sandbox: Sandbox) {
  const shop = sandbox.file('Shop');
  return structuredClone({ tables: shop.data.tables, webhooks: shop.webhooks().map(({ webhook }) => webhook) });
}
const writesTo = (sandbox: Sandbox) => sandbox.requests.filter(({ method }) => method !== 'GET');

test('the page asks, runs on while the user is elsewhere, explains, and reports', async ({ page, sandbox }) => {
  const before = contentsOf(sandbox);
  await openApp(page, '/db/Shop/diagnostics');
  const card = page.getByRole('region', { name: 'Live test' });
  await button(card, 'Run the live test').press('Enter');
  await expect(page.getByRole('dialog')).toContainText(/Create the table FMWebhooksLiveTest_\w+ in Shop/);
  await expectFinished(page, 'live-plan');
  await button(page, 'Cancel').press('Enter');
  expect(writesTo(sandbox)).toEqual([]);

  await expect(button(card, 'Run the live test')).toBeFocused();
  await page.keyboard.press('Enter');
  await button(page, 'Create the table and run').press('Enter');
  await expect(button(card, 'Stop the live test')).toBeFocused();
  await expect(card).toContainText('Does a new record reach the inbox?');
  await expectFinished(page, 'live-running');
  await link(page, 'Tables').click();
  await link(page, 'Diagnostics').click();
  await expect(card.getByRole('status')).toHaveText('Finished', { timeout: 90_000 });

  const finding = card
    .getByRole('listitem')
    .filter({ hasText: 'This server drops a change when your receiver answers 500' });
  await expect(finding).toContainText('Orders to ERP');
  await card.getByText(/^All \d+ steps$/).scrollIntoViewIfNeeded();
  await expectFinished(page, 'live-findings');
  expect(contentsOf(sandbox)).toEqual(before);

  const saving = page.waitForEvent('download');
  await button(page, 'Download report').click();
  const text = await readFile(await (await saving).path(), 'utf8');
  expect(text).not.toMatch(/127\.0\.0\.1|admin|Shop|Orders|FMWebhooksLiveTest/);
  expect(JSON.parse(text).quirks).toMatchObject({ receiverErrors: 'delivered', deletePayload: 'empty' });
  expect(sandbox.file('Shop').quirks).toMatchObject(JSON.parse(text).quirks);
});

test('the console asks too, and the page can stop its run, or says why the account cannot', async ({
  page,
  sandbox,
}) => {
  const before = contentsOf(sandbox);
  await openApp(page, '/db/Shop/diagnostics');
  const card = page.getByRole('region', { name: 'Live test' });
  const liveTest = (options?: unknown) => page.evaluate((given) => FileMakerTests.liveTest!('Shop', given), options);
  page.once('dialog', (dialog) => void dialog.dismiss());
  await expect(liveTest()).rejects.toThrow('Nothing was changed');
  expect(writesTo(sandbox)).toEqual([]);

  page.once(
    'dialog',
    (dialog) => void (dialog.message().includes('Create the table') ? dialog.accept() : dialog.dismiss()),
  );
  const running = liveTest();
  await expect(card).toContainText('Create the scratch table');
  await expect(liveTest({ yes: true })).rejects.toThrow('already running');
  await button(card, 'Stop the live test').click();
  expect(await running).toMatchObject({ success: false, quirks: { invoke: 'unknown' } });
  await expect(card.getByRole('status')).toHaveText('Stopped');
  expect(contentsOf(sandbox)).toEqual(before);

  sandbox.file('Shop').data.accounts[0]!.fullAccess = false;
  await liveTest({ yes: true });
  await expect(card.getByRole('alert')).toContainText(/This account may not create tables\..*Full Access/);
  await card.scrollIntoViewIfNeeded();
  await expectFinished(page, 'live-refused');
});

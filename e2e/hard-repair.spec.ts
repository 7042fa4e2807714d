import { invokeCount, refusing, sortedRowsReceived, upTo } from '../src/testing/stuck.ts';
import { button, expectFinished, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

test.use({ sandboxOptions: { seed: 'bare' } });

/** Webhook 1, frozen by a bare `id`, with 150 rows queued. */
function freeze(sandbox, receiver) {
  const file = sandbox.file('Shop');
  const headers = { 'X-Webhook-Key': 'orders-to-erp' };
  file.addWebhook({ webhook: receiver.url, tableName: 'Orders', select: 'ROWID,id', headers });
  file.enqueue(file.webhook(1), { operation: 'UPDATE', rowIDs: upTo(150) });
  return { file, ids: () => file.webhooks().map(({ id }) => id) };
}

async function startRepair(page) {
  await openApp(page, '/db/Shop/webhooks/1');
  await button(page, 'Repair').click();
  const dialog = page.getByRole('dialog');
  await button(dialog, 'Repair').click();
  return dialog;
}

test('a failed send and what can never be sent are two questions', async ({ page, sandbox, receiver }) => {
  const { file, ids } = freeze(sandbox, receiver);
  file.enqueue(file.webhook(1), { operation: 'DELETE', rowIDs: [200] });
  receiver.answerWith(503);
  const dialog = await startRepair(page);
  await expect(dialog).toContainText(/150 queued records did not reach the receiver.*HTTP 503/);
  await expect(button(dialog, /^Drop/)).toBeHidden();
  await expect(button(dialog, 'Keep both for now')).toBeFocused();
  await expectFinished(page, 'repair-undelivered');
  await page.keyboard.press('Enter');
  await button(dialog, 'Done').click();
  expect(ids()).toEqual([1, 2]);

  receiver.answerWith(refusing(422, 77));
  await button(page, 'Finish').click();
  await button(dialog, 'Finish').click();
  await expect(dialog).toContainText('The receiver refused row id 77, and took all others.');
  await expectFinished(page, 'repair-refused');
  await button(dialog, 'Give up 1 undelivered change').click();
  await expect(dialog).toContainText('1 queued change cannot be sent again.');
  expect(ids()).toEqual([1, 2]);
  await button(dialog, 'Drop 1 queued change and finish').click();
  await expect(dialog).toContainText('149 queued records');
  expect([ids(), sortedRowsReceived(receiver)]).toEqual([[2], upTo(150).filter((id) => id !== 77)]);
});

test('a repair shows its progress, can be stopped, and goes on from there', async ({ page, sandbox, receiver }) => {
  freeze(sandbox, receiver);
  sandbox.intercept(({ url }) => (url.includes('Invoke') && invokeCount(sandbox) === 2 ? 'hang' : undefined));
  await page.clock.install();
  const dialog = await startRepair(page);
  await expect(dialog.getByRole('progressbar')).toHaveAttribute('aria-valuenow', '100');
  await expect.poll(() => invokeCount(sandbox)).toBe(2);
  await page.clock.fastForward(45_000);
  await expect(dialog).toContainText(/batch of 50 records\. Waiting for the receiver, \d\d s so far/);
  await expectFinished(page, 'repair-slow');
  await button(dialog, 'Stop').click();
  await expect(dialog).toContainText('Stopped after 100 of 150 records.');
  await expectFinished(page, 'repair-stopped');
  await button(dialog, 'Resume').click();
  await expect(dialog).toContainText('Saved.');
  expect(sortedRowsReceived(receiver)).toEqual(upTo(150));
});

test('Finish goes on after a reload', async ({ page, sandbox, receiver }) => {
  freeze(sandbox, receiver);
  receiver.answerWith(() => (receiver.deliveries.length === 1 ? 429 : 200));
  const dialog = await startRepair(page);
  await button(dialog, 'Keep both for now').click();
  await button(dialog, 'Done').click();
  await page.reload();
  await button(page, 'Finish').click();
  await button(dialog, 'Finish').click();
  await expect(dialog).toContainText('Saved.');
  expect(sortedRowsReceived(receiver)).toEqual(upTo(150));
});

test('an edit asks whether a table was renamed, before it changes anything', async ({ page, sandbox, receiver }) => {
  const { file, ids } = freeze(sandbox, receiver);
  file.renameTable('Orders', 'Sales');
  file.webhook(1).select = 'ROWID';
  await openApp(page, '/db/Shop/webhooks/1/edit');
  await page.getByLabel('Table', { exact: true }).selectOption('Sales');
  await button(page, 'Save').click();
  const dialog = page.getByRole('dialog');
  await button(dialog, 'Replace webhook').click();
  await expect(dialog).toContainText('Is Sales the same table as Orders, under a new name?');
  await expectFinished(page, 'edit-same-table');
  await button(dialog, 'Back').click();
  await expect(dialog.getByRole('alert')).toBeHidden();
  expect(ids()).toEqual([1]);
  await button(dialog, 'Replace webhook').click();
  await button(dialog, 'Yes, the same table').click();
  await expect(dialog).toContainText('Saved.');
  expect([ids(), sortedRowsReceived(receiver)]).toEqual([[2], upTo(150)]);
});

test('an import asks the same', async ({ page, sandbox, receiver }) => {
  freeze(sandbox, receiver).file.renameTable('Orders', 'Sales');
  await openApp(page, '/db/Shop/webhooks');
  await button(page, 'Import').click();
  const dialog = page.getByRole('dialog');
  const entry = { key: 'orders-to-erp', table: 'Sales', url: receiver.url, select: ['ROWID'] };
  await dialog.getByRole('textbox', { name: 'Or paste its text' }).fill(JSON.stringify(entry));
  await button(dialog, 'Continue').click();
  await expect(dialog).toContainText('Is Sales the same table as Orders');
  await expect(button(dialog, 'Apply')).toBeDisabled();
  await expectFinished(page, 'import-same-table');
  await dialog.getByLabel('Same table').selectOption('Yes, the same table');
  await button(dialog, 'Apply').click();
  await expect(dialog).toContainText('150 queued records handed over.');
  expect(sortedRowsReceived(receiver)).toEqual(upTo(150));
});

test('a queue of 150,000 deletions is shown and asked about', async ({ page, sandbox, receiver }) => {
  const { file } = freeze(sandbox, receiver);
  file.enqueue(file.webhook(1), { operation: 'DELETE', rowIDs: upTo(151_000, 1001) });
  const dialog = await startRepair(page);
  await button(dialog, 'Drop 150,000 queued changes and finish').click();
  await expect(dialog).toContainText('150,000 queued changes dropped');
  expect(sortedRowsReceived(receiver)).toEqual(upTo(150));
});

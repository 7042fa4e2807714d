import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { byKeyboard } from './support/keyboard.ts';
import { expect, test } from './support/relay.ts';

test.use({ relayOptions: { timings: { firstSweep: 0, giveUpAfter: 30 } } });

test('a relayed webhook is created, and its events opened and replayed, by keyboard alone', async ({
  page,
  sandbox,
  api,
  tableReceiver,
}) => {
  const { keyboard } = page;
  const { reach, press, type } = byKeyboard(page);
  const dialog = page.getByRole('dialog');
  await openApp(page, '/db/Shop/webhooks/new?table=Orders&select=Notes');
  await reach(page.getByRole('radio', { name: 'Direct' }));
  await keyboard.press('ArrowRight');
  await expect(page.getByRole('radio', { name: 'Through the relay' })).toBeFocused();
  await type(page.getByLabel('URL', { exact: true }), tableReceiver.url);
  await type(page.getByLabel('Name', { exact: true }), 'Typed\n');
  await expect(heading(page, 'Typed')).toBeVisible();
  await expect.poll(async () => (await api.status()).webhooks[0].reading.filled).toBe(true);

  await press(button(page, 'Send test'));
  await expect(dialog).toContainText('Delivered');
  await keyboard.press('Escape');
  await expect(button(page, 'Send test')).toBeFocused();
  const entry = page.getByRole('button', { name: /, event 1$/ });
  await press(entry);
  await expect(dialog).toContainText('Delivered');
  await press(button(dialog, 'Replay'));
  await expect(dialog).toContainText(/Delivered.*Replay of/);
  await keyboard.press('Escape');
  await expect(entry).toBeFocused();
  expect(tableReceiver.accepted).toHaveLength(2);

  tableReceiver.answer = () => 422;
  sandbox.file('Shop').update('Orders', 1, { Notes: 'changed' });
  await press(button(page, 'Replay…'));
  tableReceiver.answer = () => 200;
  await press(button(dialog, 'Replay 1 event'));
  // The notice that held the button has gone.
  await expect(page.getByRole('main')).toBeFocused();
  await expect.poll(() => tableReceiver.byRowId.get(1)?.Notes).toBe('changed');
});

test('a move asks which field replaces a renamed one, and a second tab does not miss the webhook', async ({
  page,
  context,
  sandbox,
  api,
  tableReceiver,
}) => {
  const file = sandbox.file('Shop');
  const headers = { 'X-Webhook-Name': 'Ledger' };
  const id = file.addWebhook({ tableName: 'Orders', webhook: tableReceiver.url, select: '"Total due"', headers });
  file.renameField('Orders', 'Total due', 'Total dues');
  const other = await context.newPage();
  await openApp(other, '/db/Shop/webhooks');
  await expect(link(other, 'Ledger')).toBeVisible();

  const { press } = byKeyboard(page);
  const dialog = page.getByRole('dialog');
  await openApp(page, `/db/Shop/webhooks/${id}`);
  await press(button(page, 'Move to the relay'));
  await expect(button(dialog, 'Stop sending Total due')).toBeVisible();
  await expect(button(dialog, 'Move')).toBeDisabled();
  await expectFinished(page, 'move-choice');
  await press(button(dialog, 'Use "Total dues"'));
  await expect(dialog.getByRole('insertion')).toContainText('Total dues');
  await press(button(dialog, 'Move'));
  await expect(page.getByText('Relayed', { exact: true })).toBeVisible();
  await expect(page.getByRole('main')).toBeFocused();
  expect((await api.status()).webhooks[0].definition.select).toEqual(['Total dues']);
  file.update('Orders', 1, { 'Total dues': 7 });
  await expect.poll(() => tableReceiver.accepted.at(-1)?.event.value[0]['Total dues']).toBe(7);

  // A webhook that really goes shows that the other tab has polled since.
  file.deleteWebhook(3);
  const gone = other.getByRole('status').filter({ hasText: 'gone' });
  await expect(gone).toContainText(/1 webhook is gone.*Customers to CRM/);
  await expect(link(other, 'Ledger')).toHaveCount(1);
});

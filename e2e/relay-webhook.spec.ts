import { Webhook } from 'standardwebhooks';
import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { hold } from './support/browse.ts';
import { expect, test } from './support/relay.ts';

const events = (page) => page.getByRole('table', { name: 'Events' }).locator('tbody').getByRole('row');

async function openOrders(page) {
  await openApp(page, '/db/Shop/webhooks/relayed/orders');
  await page.getByLabel('Refresh interval').selectOption('Every second');
}

test('the history is filtered through the URL, shows attempts as text, and asks before an old value', async ({
  page,
  sandbox,
  addRelayed,
  tableReceiver,
}) => {
  await addRelayed();
  await openOrders(page);
  await expect(page.getByText('No events yet')).toBeVisible();
  const file = sandbox.file('Shop');
  tableReceiver.answer = () => (tableReceiver.requests.length === 1 ? { status: 422, body: '<b>Not now</b>' } : 200);
  for (const [index, change] of [
    () => file.update('Orders', 1, { Notes: 'old' }),
    () => file.update('Orders', 1, { Notes: 'new' }),
    () => file.remove('Orders', 2),
  ].entries()) {
    change();
    await expect.poll(() => tableReceiver.accepted).toHaveLength(index + 1);
  }
  await expect(events(page)).toHaveText([/Delivered.*record.deleted.*id 1002/, /record.updated/, /record.updated/]);
  await expectFinished(page, 'relay-page');

  await page.getByLabel('Primary key or ROWID').fill('1001');
  await page.getByLabel('State', { exact: true }).selectOption('Delivered');
  await page.getByLabel('Type', { exact: true }).selectOption('record.updated');
  await page.getByLabel('Until').fill('2020-01-01T00:00');
  await expect(page.getByText('No event matches')).toBeVisible();
  await page.getByLabel('Until').fill('');
  await page.getByLabel('From').fill('2020-01-01T00:00');
  await expect(page).toHaveURL(/record=1001&state=delivered&type=record.updated&since=2020/);
  await page.reload();
  await expect(events(page)).toHaveCount(2);

  await events(page).last().getByRole('button').click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText(/HTTP 200.*Attempt 2 · .* ms.*HTTP 422/s);
  await expectFinished(page, 'relay-event');
  await dialog.getByText('HTTP 422').click();
  await expect(dialog.getByRole('group', { name: 'Reply to attempt 1' })).toHaveText('<b>Not now</b>');
  await dialog.getByText('Request', { exact: true }).first().click();
  await expect(dialog.getByRole('group', { name: 'Request of attempt 2' })).toContainText(
    /POST http.*webhook-signature/s,
  );
  await button(dialog, 'Replay').click();
  await button(dialog, 'Cancel').click();
  await expect(button(dialog, 'Replay')).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(button(dialog, 'Cancel')).toBeFocused();
  await expectFinished(page, 'relay-replay-outdated');
  expect(tableReceiver.byRowId.get(1).Notes).toBe('new');
  await button(dialog, 'Replay the old value').click();
  await expect(dialog).toContainText(/Delivered.*Replay of/);
  expect(tableReceiver.byRowId.get(1).Notes).toBe('old');
});

test.describe('events that ran out of retries', () => {
  test.use({ relayOptions: { timings: { giveUpAfter: 30 } } });

  test('are counted, then replayed or dismissed', async ({ page, sandbox, api, addRelayed, tableReceiver }) => {
    await addRelayed();
    const fail = async (rows: number[]) => {
      tableReceiver.answer = () => 422;
      for (const row of rows) sandbox.file('Shop').update('Orders', row, { Notes: 'changed' });
      await expect.poll(async () => (await api.get('orders')).failed).toBe(rows.length);
      tableReceiver.answer = () => 200;
    };
    await fail([1, 2, 3]);
    await openOrders(page);
    await expect(page.getByRole('alert')).toContainText('3 events ran out of retries');
    await expectFinished(page, 'relay-failed');
    await button(page, 'Replay…').click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Failed since').fill('2999-01-01T00:00');
    await expect(dialog.getByRole('status')).toHaveText('No event ran out of retries since then.');
    await dialog.getByLabel('Failed since').fill('2020-01-01T00:00');
    await expect(dialog.getByRole('status')).toHaveText('3 events ran out of retries since then.');
    await expectFinished(page, 'relay-replay-failed');
    expect(tableReceiver.accepted).toEqual([]);
    await button(dialog, 'Replay 3 events').click();
    await expect.poll(() => tableReceiver.story().sort()).toEqual(['updated 1', 'updated 2', 'updated 3']);

    await fail([4]);
    await button(page, 'Dismiss…').click();
    await button(dialog, 'Dismiss 1 event').click();
    await expect(events(page).first()).toContainText('Dismissed');
    await expect(page.getByText('Healthy', { exact: true })).toBeVisible();
    expect(tableReceiver.accepted).toHaveLength(3);
  });
});

test('pause, a test event, a new secret and a deep sweep reach the receiver', async ({
  page,
  sandbox,
  api,
  addRelayed,
  tableReceiver,
}) => {
  await addRelayed();
  await openOrders(page);
  await button(page, 'Pause').click();
  await expect(page.getByText('Sending is paused.')).toBeVisible();
  sandbox.file('Shop').update('Orders', 1, { Notes: 'while paused' });
  await expect(events(page)).toHaveText([/Waiting/]);
  await expectFinished(page, 'relay-paused');
  expect(tableReceiver.requests).toEqual([]);
  await button(page, 'Resume').click();
  await expect.poll(tableReceiver.story).toEqual(['updated 1']);

  const dialog = page.getByRole('dialog');
  await button(page, 'Rotate…').click();
  await expect(dialog).toContainText('For the next 24 hours');
  await expectFinished(page, 'relay-rotate');
  await button(dialog, 'Rotate secret').click();
  await button(dialog, 'Reveal new secret').click();
  const secret = await dialog.getByText(/^whsec_/).innerText();
  await expectFinished(page, 'relay-rotated');
  await button(dialog, 'Done').click();
  await expect(page.getByText('The previous secret also signs until')).toBeVisible();
  await expect(page.getByText(secret)).toBeHidden();
  await expectFinished(page, 'relay-definition');

  await button(page, 'Send test').click();
  await expect(dialog).toContainText(/Delivered.*webhook.test.*HTTP 200/);
  const { text, headers } = tableReceiver.accepted[1];
  expect(new Webhook(secret).verify(text, headers)).toMatchObject({ type: 'webhook.test' });
  await page.keyboard.press('Escape');

  const last = (await api.get('orders')).reading.lastSweep.endedAt;
  await button(page, 'Sweep now').click();
  await expect.poll(async () => (await api.get('orders')).reading.lastSweep.endedAt).toBeGreaterThan(last);
  await button(page, 'Deep sweep now').click();
  await expect(page.getByRole('region', { name: 'Finding changes' })).toContainText(
    /Ringing.*Last sweep.*deep, \d+ records/,
  );
});

for (const [choice, confirm, deletions] of [
  ['Send them…', 'Send deletions', 150],
  ['Discard them…', 'Discard deletions', 0],
] as const) {
  test(`a held mass deletion waits for "${confirm}"`, async ({ page, sandbox, addRelayed, tableReceiver }) => {
    const file = sandbox.file('Shop');
    file.addTable({ name: 'Lots', fields: ['Name'], records: Array.from({ length: 150 }, () => ({ Name: 'a' })) });
    await addRelayed({ table: 'Lots', select: [] });
    await openOrders(page);
    file.removeAll('Lots');
    await expect(page.getByRole('alert')).toContainText('150 of 150 records are gone');
    if (deletions > 0) await expectFinished(page, 'relay-held-deletions');
    await button(page, choice).click();
    if (deletions > 0) await expectFinished(page, 'relay-send-deletions');
    expect(tableReceiver.requests).toEqual([]);
    await button(page.getByRole('dialog'), confirm).click();
    await expect(page.getByRole('dialog')).toBeHidden();
    file.insert('Lots');
    await expect.poll(() => tableReceiver.story().some((line) => line.startsWith('created'))).toBe(true);
    await expect.poll(() => tableReceiver.accepted).toHaveLength(deletions + 1);
    if (deletions === 0) return;
    await expect(events(page)).toHaveCount(25);
    const newest = await events(page).first().innerText();
    await button(page, 'Older').click();
    await expect(events(page).first()).not.toHaveText(newest, { useInnerText: true });
  });
}

test('deleting says which events go with it, and the doorbell leaves without an alarm', async ({
  page,
  sandbox,
  api,
  addRelayed,
  tableReceiver,
}) => {
  await addRelayed();
  tableReceiver.answer = () => 410;
  sandbox.file('Shop').update('Orders', 1, { Notes: 'unwanted' });
  await openOrders(page);
  await expect(page.getByRole('alert')).toContainText('410 Gone');
  await expectFinished(page, 'relay-gone');
  await button(page, 'Delete').click();
  await expect(page.getByRole('dialog')).toContainText('1 undelivered event will be lost');
  await expectFinished(page, 'relay-delete');
  await button(page.getByRole('dialog'), 'Delete').click();
  await expect(heading(page, 'Webhooks')).toBeVisible();
  await expect(link(page, /Orders to ERP$|doorbell/).filter({ hasText: 'doorbell' })).toBeHidden();
  await expect(page.getByText(/is gone/)).toBeHidden();
  expect((await api.status()).webhooks).toEqual([]);
});

test.describe('a first sweep that takes long', () => {
  test.use({ relayOptions: { timings: { firstSweep: 0 } } });

  test('shows its progress', async ({ page, sandbox, api, tableReceiver }) => {
    const release = hold(sandbox, /\$count/);
    await api.create({ key: 'orders', table: 'Orders', to: { url: tableReceiver.url } });
    await openOrders(page);
    await expect(page.getByRole('progressbar', { name: 'First sweep' })).toBeVisible();
    await expectFinished(page, 'relay-starting');
    release();
    await expect(page.getByText('Healthy', { exact: true })).toBeVisible();
    await expect(page.getByRole('progressbar')).toBeHidden();
  });
});

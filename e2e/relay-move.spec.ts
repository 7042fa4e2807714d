import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { hold, holdInPage } from './support/browse.ts';
import { expect, test } from './support/relay.ts';

test.use({ relayOptions: { timings: { firstSweep: 0 } } });

test('a frozen webhook is repaired and moved, through an interruption and a queued deletion', async ({
  page,
  sandbox,
  api,
  tableReceiver,
}) => {
  const file = sandbox.file('Shop');
  const headers = { 'X-Webhook-Name': 'Ledger' };
  const id = file.addWebhook({
    tableName: 'Orders',
    webhook: tableReceiver.url,
    select: 'id,Notes',
    headers,
    maxFailedAttempts: 9999,
  });
  file.update('Orders', 1, { Notes: 'queued' });
  file.remove('Orders', 2);
  const release = hold(sandbox, /\$count/);
  const notes = () => [...new Set(tableReceiver.accepted.map(({ event }) => String(event.value[0].Notes)))].sort();

  await openApp(page, `/db/Shop/webhooks/${id}`);
  await expect(page.getByText('Frozen', { exact: true }).first()).toBeVisible();
  await expectFinished(page, 'move-direct-page');
  await button(page, 'Move to the relay').click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText(
    /Repaired on the way.*"id".*9,999 attempts.*Deletions are not sent.*may arrive twice/,
  );
  await expectFinished(page, 'move-plan');
  await button(dialog, 'Move').click();
  await expect(dialog.getByRole('progressbar', { name: 'First sweep' })).toBeVisible();
  await expectFinished(page, 'move-steps');
  file.update('Orders', 3, { Notes: 'during the sweep' });
  await page.reload();
  release();

  await expect(page.getByText('The move of Ledger to the relay is unfinished.')).toBeVisible();
  await link(page.getByRole('navigation', { name: 'Sections' }), 'Webhooks').click();
  await expect(link(page, 'Ledger')).toHaveCount(2);
  await expectFinished(page, 'move-unfinished');
  // The plan must stay when the repair's check ends after it. With the relay held, one that went could not return.
  const releaseSchema = await holdInPage(page, /\$metadata/);
  await button(page, 'Finish the move').click();
  await expect(dialog).toContainText('What will differ');
  const releaseRelay = await holdInPage(page, /relay\/status/);
  const checked = page.waitForResponse(/Orders\?.*%22id%22/);
  releaseSchema();
  await checked;
  await expectFinished(page, 'move-resumed');
  await expect(dialog).toContainText('What will differ');
  releaseRelay();
  await button(dialog, 'Finish the move').click();
  await expect(dialog.getByRole('row').last()).toContainText('DELETE2');
  await expect(button(dialog, 'Keep both for now')).toBeFocused();
  await expectFinished(page, 'move-leftovers');
  expect(file.webhook(id).queue).not.toEqual([]);
  await button(dialog, 'Drop 1 queued change and finish').click();

  await expect(heading(page, 'Ledger')).toBeVisible();
  await expect(page.getByText('Relayed', { exact: true })).toBeVisible();
  await expect(page.getByText(/is unfinished|is gone/)).toBeHidden();
  file.update('Orders', 4, { Notes: 'afterwards' });
  await expect.poll(notes).toEqual(['afterwards', 'during the sweep', 'queued']);
  expect(JSON.stringify(file.webhooks())).not.toContain(tableReceiver.url);
  expect((await api.status()).webhooks).toHaveLength(1);
});

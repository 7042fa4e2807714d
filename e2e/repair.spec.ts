import { readFileSync } from 'node:fs';
import { button, expectFinished, heading, link, openApp, writesTo } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

/** Aims the sandbox's frozen webhook at a receiver that the test can read. */
function frozenWebhook(sandbox, receiver) {
  const webhook = sandbox.file('Shop').webhook(2);
  webhook.webhook = receiver.url;
  return webhook;
}
const numbersReceived = ({ deliveries }) => deliveries.flatMap(({ body }) => body.value.map((row) => row.Number));

test('the frozen webhook is repaired, and the receiver gets every row that was stuck', async ({
  page,
  sandbox,
  receiver,
}) => {
  frozenWebhook(sandbox, receiver);
  await openApp(page, '/db/Shop/webhooks');
  await expect(page.getByRole('row', { name: /Orders to warehouse/ })).toContainText('Frozen');
  await link(page, 'Orders to warehouse').click();
  await expect(page.getByRole('alert')).toContainText(/The field id is not in double quotes.*never clears.*-1002/);
  await expectFinished(page, 'webhook-frozen');

  await button(page, 'Repair').click();
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('insertion')).toContainText('"id", "Number", "Status"');
  await expect(dialog).toContainText('The new webhook will belong to the account now signed in, admin.');
  await expectFinished(page, 'repair');
  await button(dialog, 'Repair').click();
  await expect(dialog).toContainText('The id was 2 and is now 5.');
  await expect(page.locator('main').getByText('Healthy')).toBeVisible();
  await expect(page.getByText('No webhook has this id')).toBeHidden();
  await expectFinished(page, 'repair-done');
  await button(dialog, 'Done').click();

  await expect(page.getByRole('main').getByText('Healthy')).toBeVisible();
  expect(numbersReceived(receiver)).toEqual([20_312, 20_318, 20_319, 20_320, 20_297]);
  expect(writesTo(sandbox)).toEqual(['Add', 'Invoke(5)', 'Delete(2)']);
});

test('a renamed field puts a webhook at risk, and Repair asks what takes its place', async ({ page, sandbox }) => {
  sandbox.file('Shop').renameField('Orders', 'Total due', 'Total dues');
  await openApp(page, '/db/Shop/webhooks/1');
  await expect(page.getByText('At risk')).toBeVisible();
  await button(page, 'Repair').click();
  const dialog = page.getByRole('dialog');
  await expect(button(dialog, 'Stop sending Total due')).toBeVisible();
  await expect(button(dialog, 'Repair')).toBeDisabled();
  await expectFinished(page, 'repair-choice');
  await button(dialog, 'Use "Total dues"').click();
  await expect(dialog.getByRole('insertion')).toContainText('"Total dues"');
  await button(dialog, 'Use "Total dues"').click();
  await button(dialog, 'Repair').click();
  await expect(dialog).toContainText('Saved.');
  expect(sandbox.file('Shop').webhook(5)).toMatchObject({
    select: '"id","Number","Total dues","Status"',
    filter: '"Total dues" gt 0',
  });
});

test('what cannot be resent is listed, can be downloaded, and is dropped only on agreement', async ({
  page,
  sandbox,
  receiver,
}) => {
  const file = sandbox.file('Shop');
  frozenWebhook(sandbox, receiver);
  file.remove('Orders', 319);
  await openApp(page, '/db/Shop/webhooks/2');
  await button(page, 'Repair').click();
  const dialog = page.getByRole('dialog');
  await button(dialog, 'Repair').click();
  await expect(dialog).toContainText('2 queued changes cannot be sent again.');
  await expectFinished(page, 'repair-leftovers');
  const [download] = await Promise.all([page.waitForEvent('download'), button(dialog, 'Download JSON').click()]);
  expect(JSON.parse(readFileSync(await download.path(), 'utf8'))).toMatchObject([
    { operation: 'DELETE', rowId: 319 },
    { operation: 'ADD', rowId: 319 },
  ]);

  await button(dialog, 'Keep both for now').click();
  await button(dialog, 'Done').click();
  expect(file.webhook(2).queue).toHaveLength(5);

  await button(page, 'Finish').click();
  await button(dialog, 'Finish').click();
  await button(dialog, 'Drop 2 queued changes and finish').click();
  await expect(dialog).toContainText('The id was 2 and is now 5.');
  expect(file.webhooks().map(({ id }) => id)).toEqual([1, 3, 4, 5]);
});

for (const [choice, ids] of [
  ['Finish', [1, 3, 4, 5]],
  ['Undo', [1, 2, 3, 4]],
] as const) {
  test(`an edit cut off by a closed tab offers ${choice} in another`, async ({ page, context, sandbox, receiver }) => {
    frozenWebhook(sandbox, receiver);
    await openApp(page, '/db/Shop/webhooks/2');
    sandbox.intercept(({ url }) => (url.includes('Invoke') ? 'hang' : undefined));
    await button(page, 'Repair').click();
    await button(page.getByRole('dialog'), 'Repair').click();
    await expect.poll(() => writesTo(sandbox)).toEqual(['Add', 'Invoke(5)']);
    if (choice === 'Finish') await expectFinished(page, 'edit-progress');
    await page.close();
    sandbox.intercept(undefined);

    const other = await context.newPage();
    await openApp(other, '/db/Shop/webhooks');
    await expect(other.getByText('An edit of Orders to warehouse is unfinished.')).toBeVisible();
    if (choice === 'Finish') await expectFinished(other, 'unfinished');
    await button(other, choice).click();
    await button(other.getByRole('dialog'), choice).click();
    await expect
      .poll(() =>
        sandbox
          .file('Shop')
          .webhooks()
          .map(({ id }) => id),
      )
      .toEqual(ids);
    expect(numbersReceived(receiver)).toHaveLength(choice === 'Finish' ? 5 : 0);
  });
}

test('an edit stops when the id has passed to another webhook meanwhile', async ({ page, sandbox }) => {
  await openApp(page, '/db/Shop/webhooks/1/edit');
  await page.getByLabel('Name', { exact: true }).fill('Mine');
  sandbox.file('Shop').deleteWebhook(1);
  sandbox.file('Shop').addWebhook({ webhook: 'https://other.invalid', tableName: 'Customers' });
  await button(page, 'Save').click();
  await button(page, 'Replace webhook').click();
  await expect(page.getByRole('alert')).toContainText('no longer the one you were looking at');
  expect(writesTo(sandbox)).toEqual([]);
  await button(page.getByRole('dialog'), 'Cancel').click();
  await expect(heading(page, 'Edit webhook')).toBeVisible();
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Mine');
});

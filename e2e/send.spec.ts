import { refusing, upTo } from '../src/testing/stuck.ts';
import { button, expectFinished, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

const rowsSent = ({ deliveries }) =>
  deliveries.filter(({ status }) => status === 200).flatMap(({ body }) => body.value.map((row) => row.ROWID));

async function openWebhook(page, sandbox, receiver, filter = '') {
  const id = sandbox
    .file('Shop')
    .addWebhook({ webhook: receiver.url, tableName: 'Orders', select: 'ROWID,Number', filter });
  await openApp(page, `/db/Shop/webhooks/${id}`);
  return page.getByRole('dialog');
}

test('Invoke flags row ids, previews the payload and reports the cause of a failure', async ({
  page,
  sandbox,
  receiver,
}) => {
  const dialog = await openWebhook(page, sandbox, receiver, '"Total due" gt 0');
  await button(page, 'Invoke').click();
  await expect(dialog).toContainText(receiver.url);
  await expect(button(dialog, 'Send records')).toBeDisabled();
  await dialog.getByLabel('Row ids').fill('4 x');
  await expect(dialog.getByRole('alert')).toContainText('“x” is not a row id');

  await dialog.getByLabel('Row ids').fill('4-6\n9999');
  await expect(dialog).toContainText('No record has row id 9999.');
  await expect(dialog).toContainText('filter does not match row id 5.');
  await expect(dialog.getByRole('group', { name: 'Payload' })).toContainText('"Number": 20004');
  await expectFinished(page, 'invoke');

  await receiver.stop();
  await button(dialog, 'Send 3 records').click();
  await expect(dialog.getByRole('alert')).toContainText(/Failed\. FileMaker cannot connect to the receiver\..*1631/);
  await receiver.start();
  await button(dialog, 'Send 3 records').click();
  await expect(dialog).toContainText(/Delivered.*may have been skipped/);
  expect(rowsSent(receiver)).toEqual([4, 6]);
});

test('records to invoke can be picked from the grid', async ({ page, sandbox, receiver }) => {
  const dialog = await openWebhook(page, sandbox, receiver);
  await button(page, 'Invoke').click();
  await button(dialog, 'Pick records').click();
  await dialog.getByRole('row', { name: /20003/ }).getByRole('checkbox').check();
  await expect(dialog.getByLabel('Row ids')).toHaveValue('3');
  await expectFinished(page, 'invoke-pick');
  await button(dialog, 'Send 1 record').click();
  await expect.poll(() => rowsSent(receiver)).toEqual([3]);
});

test.describe('on a server that queues an Invoke', () => {
  test.use({ sandboxOptions: { profile: 'contrary' } });
  test('accepted is not reported as delivered', async ({ page, sandbox, receiver }) => {
    const dialog = await openWebhook(page, sandbox, receiver);
    await receiver.stop();
    await button(page, 'Invoke').click();
    await dialog.getByLabel('Row ids').fill('1');
    await button(dialog, 'Send 1 record').click();
    await expect(dialog).toContainText(/Queued, not delivered\..*cannot connect to the receiver/);
  });

  test('Resend takes back a batch that is too large, once the user agrees', async ({ page, sandbox, receiver }) => {
    const dialog = await openWebhook(page, sandbox, receiver, 'Number le 20040');
    receiver.answerWith((_path, { value }) => (value.length > 10 ? 413 : 200));
    await button(page, 'Resend').click();
    await button(dialog, 'Send 40 records').click();
    await expect(dialog).toContainText('will belong to the account now signed in');
    await expectFinished(page, 'resend-blocked');
    await button(dialog, 'Recreate and resume').click();
    await expect(dialog).toContainText('All 40 records sent.');
    await expectFinished(page, 'resend-recreated');
    await button(dialog, 'Done').click();
    const made = sandbox
      .file('Shop')
      .webhooks()
      .filter(({ webhook }) => webhook === receiver.url);
    expect([made, rowsSent(receiver).sort((a, b) => a - b)]).toMatchObject([[{ queue: [] }], upTo(40)]);
    await expect(page.getByRole('heading', { level: 1 })).toContainText(`Webhook ${made[0].id}`);
  });
});

test('Resend counts first, stops at a failing receiver, and resumes after a reload', async ({
  page,
  sandbox,
  receiver,
}) => {
  const dialog = await openWebhook(page, sandbox, receiver);
  await button(page, 'Resend').click();
  await expect(dialog).toContainText('320 records will be sent.');
  await dialog.getByRole('textbox', { name: 'Narrower filter' }).fill('Number gt 20010');
  await expect(dialog).toContainText('310 records will be sent.');
  await expectFinished(page, 'resend');

  receiver.answerWith(() => (receiver.deliveries.length === 1 ? 503 : 200));
  await button(dialog, 'Send 310 records').click();
  await expect(dialog.getByRole('alert')).toContainText('Stopped.');
  await expect(dialog.getByRole('definition')).toHaveText(['310', '100', '100']);
  await expectFinished(page, 'resend-stopped');

  await page.reload();
  await expect(page.getByText('A resend stopped after 100 of 310 records.')).toBeVisible();
  await button(page, 'Continue').click();
  sandbox.intercept(({ url }) =>
    url.includes('Webhook.Get(') && rowsSent(receiver).length === 200 && reads++ > 0 ? 'hang' : undefined,
  );
  let reads = 0;
  await button(dialog, 'Resume').click();
  await expect(dialog.getByRole('progressbar')).toHaveAttribute('aria-valuenow', '200');
  await button(dialog, 'Stop').click();
  await expect(button(dialog, 'Resume')).toBeVisible();
  sandbox.intercept(undefined);
  await button(dialog, 'Resume').click();
  await expect(dialog).toContainText('All 310 records sent.');
  expect(rowsSent(receiver)).toEqual(Array.from({ length: 310 }, (_, index) => index + 11));
});

test('Resend names a record that the receiver refuses, and sends all others', async ({ page, sandbox, receiver }) => {
  const dialog = await openWebhook(page, sandbox, receiver);
  receiver.answerWith(refusing(422, 77));
  await button(page, 'Resend').click();
  await button(dialog, 'Send 320 records').click();
  await expect(button(dialog, 'Done')).toBeVisible();
  await expect(dialog).toContainText(/refused 1 record.*Row id 77.*HTTP 422/);
  await expect(dialog.getByRole('definition')).toHaveText(['320', '319', '1']);
  await expectFinished(page, 'resend-refused');
  expect(rowsSent(receiver).sort((a, b) => a - b)).toEqual(upTo(320).filter((id) => id !== 77));
});

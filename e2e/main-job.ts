import { expect, type Page } from '@playwright/test';
import type { Sandbox } from '../src/sandbox/sandbox.ts';
import type { startReceiver } from '../src/testing/receiver.ts';
import { button, heading, link, signIn } from './support/app.ts';

interface Setting {
  sandbox: Sandbox;
  receiver: Awaited<ReturnType<typeof startReceiver>>;
  database: string;
  table: string;
  field: string;
}

/** From the sign-in page: create a webhook, invoke it, watch its queue fail, edit it and delete it. */
export async function runMainJob(page: Page, { sandbox, receiver, database, table, field }: Setting) {
  const file = sandbox.file(database);
  const before = file.webhooks().map(({ id }) => id);
  const added = () => file.webhooks().filter(({ id }) => !before.includes(id));
  const dialog = page.getByRole('dialog');
  const accepted = (path: string) => receiver.deliveries.filter((each) => each.path === path && each.status === 200);

  await signIn(
    page,
    sandbox.url,
    sandbox.accounts.find((login) => login.database === database),
  );
  await link(page, database).click();

  await link(page, 'New webhook').click();
  await page.getByLabel('Table', { exact: true }).selectOption(table);
  for (const name of ['ROWID', field]) {
    await page.getByRole('combobox', { name: 'Fields' }).fill(name);
    await page.getByRole('option', { name, exact: true }).click();
  }
  await page.getByLabel('URL', { exact: true }).fill(`${receiver.url}/first`);
  await page.getByLabel('Name', { exact: true }).fill('Ünï job');
  await button(page, 'Add header').click();
  await page.getByLabel('Header 1 name').fill('X-Token');
  await page.getByLabel('Header 1 value').fill('s3cret');
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'Ünï job')).toBeVisible();
  const [created] = added();
  expect(created).toMatchObject({ tableName: table, select: `ROWID,"${field}"` });

  await expect(page.getByText('s3cret')).toBeHidden();
  await button(page, 'Reveal X-Token').click();
  await expect(page.getByText('s3cret')).toBeVisible();

  await button(page, 'Invoke').click();
  await dialog.getByLabel('Row ids').fill('1-2');
  await button(dialog, 'Send 2 records').click();
  await expect(dialog).toContainText('Delivered, as far as FileMaker tells.');
  await button(dialog, 'Done').click();
  expect(receiver.deliveries).toMatchObject([
    {
      path: '/first',
      headers: { 'x-token': 's3cret', 'x-webhook-name': '%C3%9Cn%C3%AF%20job' },
      body: { value: [1, 2].map((ROWID) => ({ ROWID, [field]: expect.anything() })) },
    },
  ]);

  // The receiver goes down, and the queue shows it without being asked.
  await page.getByLabel('Refresh interval').selectOption('Every second');
  await receiver.stop();
  file.update(table, 3, {});
  await expect(page.getByRole('alert')).toContainText('FileMaker cannot connect to the receiver.');
  await expect(page.getByRole('table', { name: 'Pending operations' }).getByRole('row').nth(1)).toHaveText(
    /Blocking\s*UPDATE\s*3\s*NOT_SENT\s*1631\s*Connection failed\s*\d+/,
  );

  // The old address stays broken, so row 3 can only arrive through the edit.
  receiver.answerWith((path) => (path === '/first' ? 503 : 200));
  await receiver.start();
  await link(page, 'Edit').click();
  await page.getByLabel('URL', { exact: true }).fill(`${receiver.url}/second`);
  await button(page, 'Save').click();
  await expect(dialog).toContainText('the id will change');
  await button(dialog, 'Replace webhook').click();
  await expect(dialog).toContainText('Saved.');
  const [successor, ...others] = added();
  expect(others).toEqual([]);
  await expect(dialog).toContainText(`The id was ${created.id} and is now ${successor.id}.`);
  await button(dialog, 'Done').click();
  await expect
    .poll(() => accepted('/second'))
    .toMatchObject([
      { headers: { 'x-webhook-key': created.headers['X-Webhook-Key'] }, body: { value: [{ ROWID: 3 }] } },
    ]);

  await button(page, 'Delete').click();
  await button(dialog, 'Delete').click();
  await expect(heading(page, 'Webhooks')).toBeVisible();
  await expect(link(page, 'Ünï job')).toBeHidden();
  expect(file.webhooks().map(({ id }) => id)).toEqual(before);
}

import { readFileSync } from 'node:fs';
import { button, expectFinished, link, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

test.use({ sandboxOptions: { seed: 'bare' } });

const SECRET = 'q7Zp2xLm9VtR4sKd';

test('a token in a URL and a receiver’s X-Webhook-Key show only on request, and survive an edit', async ({
  page,
  sandbox,
  receiver,
}) => {
  const file = sandbox.file('Shop');
  const url = `${receiver.url}/in?token=swordfish`;
  file.addWebhook({ tableName: 'Orders', webhook: url, select: 'ROWID', headers: { 'X-Webhook-Key': SECRET } });
  const expectHidden = async () => expect(await page.content()).not.toMatch(new RegExp(`swordfish|${SECRET}`));

  await openApp(page, '/db/Shop/webhooks');
  await expect(page.getByRole('table')).toContainText('?token=••••••••');
  await expectHidden();
  await expectFinished(page, 'secret-list');
  await button(page, 'Reveal URL of Webhook 1').click();
  await expect(page.getByRole('table')).toContainText(url);

  await link(page, 'Webhook 1').click();
  await button(page, 'Invoke').click();
  await expect(page.getByRole('dialog')).toContainText('?token=••••••••');
  await expectHidden();
  await expectFinished(page, 'secret-invoke');
  await page.keyboard.press('Escape');
  await button(page, 'Reveal URL').click();
  await button(page, 'Reveal X-Webhook-Key').click();
  await expect(page.getByRole('main')).toContainText(new RegExp(`swordfish.*${SECRET}`));
  await expectFinished(page, 'secret-details');

  await link(page, 'Edit').click();
  const urlField = page.getByLabel('URL', { exact: true });
  await expect(urlField).toHaveCSS('color', 'rgba(0, 0, 0, 0)');
  await urlField.fill(`${url}2`);
  await expect(urlField).not.toHaveCSS('color', 'rgba(0, 0, 0, 0)');
  await page.getByLabel('Name', { exact: true }).fill('Theirs');
  await expectFinished(page, 'secret-editor');
  await button(page, 'Save').click();
  await expect(page.getByRole('dialog')).toContainText('?token=•••••••• (new value)');
  await expectHidden();
  await button(page, 'Reveal secrets').click();
  await expect(page.getByRole('dialog')).toContainText(/token=swordfish.*token=swordfish2/);
  await expectFinished(page, 'secret-changes');
  await button(page, 'Replace webhook').click();
  await expect.poll(() => file.webhooks().map(({ id }) => id)).toEqual([2]);
  file.update('Orders', 1, {});
  await expect
    .poll(() => receiver.deliveries)
    .toMatchObject([{ path: '/in?token=swordfish2', headers: { 'x-webhook-key': SECRET } }]);
});

test('a queue’s error that quotes the URL is masked too', async ({ page, sandbox, receiver }) => {
  const webhook = `${receiver.url}/in?token=swordfish`;
  const failure = { lastErrorCode: 1631, lastErrorMessage: `Could not reach ${webhook}`, sendAttempts: 3 };
  const file = sandbox.file('Shop');
  file.setProcessorStatus('PAUSED');
  const id = file.addWebhook({ tableName: 'Orders', webhook });
  file.enqueue(file.webhook(id), { operation: 'ADD', rowIDs: [1], ...failure });
  await openApp(page, '/db/Shop/webhooks/1');
  await expect(page.getByRole('main')).toContainText(`Could not reach ${receiver.url}/in?token=••••••••`);
  expect(await page.content()).not.toContain('swordfish');
});

test('Undo goes on past a webhook that it cannot create, and keeps that one as a file', async ({
  page,
  sandbox,
  receiver,
}) => {
  const file = sandbox.file('Shop');
  const tables = () => file.webhooks().map(({ tableName }) => tableName);
  for (const tableName of ['Orders', 'Returns', 'Products'])
    file.addWebhook({ tableName, webhook: `${receiver.url}?token=swordfish`, headers: { 'X-Webhook-Key': SECRET } });
  await page.clock.install();
  await openApp(page, '/db/Shop/webhooks');
  for (const id of [1, 2, 3]) await page.getByLabel(`Select Webhook ${id}`).check();
  await button(page, 'Delete').click();
  await button(page.getByRole('dialog'), 'Delete').click();
  const refusal = { status: 400, body: JSON.stringify({ error: { code: '-1020', message: 'No table Returns' } }) };
  sandbox.intercept(({ body }) => (body?.includes('Returns') ? refusal : undefined));
  await button(page, 'Undo').click();

  const remainder = page.getByRole('listitem').filter({ hasText: 'Could not create 1 webhook again.' });
  await expect(remainder).toContainText(/The one on Returns: .*No table Returns/);
  expect(tables()).toEqual(['Orders', 'Products']);
  await expectFinished(page, 'undo-remainder');
  await page.keyboard.press('Escape');
  await page.clock.fastForward(60_000);

  const downloading = page.waitForEvent('download');
  await button(remainder, 'Download').click();
  expect(JSON.parse(readFileSync(await (await downloading).path(), 'utf8')).webhooks).toMatchObject([
    { table: 'Returns', url: `${receiver.url}?token=swordfish`, headers: { 'X-Webhook-Key': SECRET } },
  ]);
  sandbox.intercept(undefined);
  await button(remainder, 'Try again').click();
  await expect.poll(tables).toEqual(['Orders', 'Products', 'Returns']);
  await expect(remainder).toBeHidden();
});

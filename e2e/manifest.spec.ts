import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { expectFinished, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

const button = (page: Page, name: string) => page.getByRole('dialog').getByRole('button', { name, exact: true });
const step = (page: Page, name: string) => page.getByRole('listitem', { name, exact: true });

async function openImport(page: Page) {
  await openApp(page, '/db/Shop/webhooks');
  await page.getByRole('button', { name: 'Import' }).click();
}

async function paste(page: Page, content: unknown) {
  await page.getByRole('textbox', { name: 'Or paste its text' }).fill(JSON.stringify(content));
  await button(page, 'Continue').click();
}

test('an export, imported as UTF-16, brings back a deleted webhook and repairs a frozen one', async ({
  page,
  sandbox,
}) => {
  test.slow();
  await openApp(page, '/db/Shop/webhooks');
  await page.getByRole('button', { name: 'Export' }).click();
  const preview = page.getByRole('group', { name: 'File' });
  await expect(preview).toContainText('${ORDERS_TO_ERP_AUTHORIZATION}');
  await expectFinished(page, 'export');
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
  const text = await readFile(await download.path(), 'utf8');
  expect(download.suggestedFilename()).toBe('Shop.webhooks.json');
  expect(text).not.toContain('sandbox-erp-secret');
  await page.getByRole('checkbox', { name: 'Include 1 secret' }).check();
  await expect(preview).toContainText('Bearer sandbox-erp-secret');
  await button(page, 'Done').click();

  const file = sandbox.file('Shop');
  file.deleteWebhook(1);
  await page.getByRole('button', { name: 'Import' }).click();
  await expect(button(page, 'Choose a file')).toBeFocused();
  // Playwright starts to intercept the chooser only some time after it is asked to, and a key could overtake that.
  const choosing = page.waitForEvent('filechooser');
  await expectFinished(page, 'import');
  await page.keyboard.press('Enter');
  const chooser = await choosing;
  await chooser.setFiles({ name: 'a.json', mimeType: 'text/plain', buffer: Buffer.from(`\ufeff${text}`, 'utf16le') });
  await button(page, 'Show plan').click();
  await expect(step(page, 'Orders to ERP')).toContainText('${ORDERS_TO_ERP_AUTHORIZATION} has no value');
  await expect(button(page, 'Apply')).toBeDisabled();
  await expectFinished(page, 'import-problem');

  await button(page, 'Back').click();
  await expect(page.getByLabel('ORDERS_TO_ERP_AUTHORIZATION')).toBeFocused();
  await page.keyboard.type('Bearer swordfish');
  await expectFinished(page, 'import-secrets');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toContainText('1 to create, 1 to change, 2 unchanged.');
  await expect(step(page, 'Orders to warehouse')).toContainText('After: "id", "Number", "Status"');
  await expect(page.getByRole('dialog')).not.toContainText('swordfish');
  await expectFinished(page, 'import-plan');
  expect(file.webhooks()).toHaveLength(3);

  await button(page, 'Apply').click();
  await expect(step(page, 'Orders to warehouse')).toContainText('5 queued records handed over');
  await expect(button(page, 'Done')).toBeFocused();
  await expectFinished(page, 'import-done');
  expect(file.webhooks().map(({ headers }) => headers.Authorization)).toContain('Bearer swordfish');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('row', { name: /Orders to ERP/ })).toBeVisible();
});

test('a mistake is named and the text kept; a dropped file is read', async ({ page, receiver }) => {
  await openImport(page);
  await paste(page, [{ table: 'Orders', url: receiver.url, filtr: '' }]);
  await expect(page.getByRole('alert')).toContainText('Entry 1 (Orders): "filtr" is not a known key');
  await expect(page.getByRole('textbox', { name: 'Or paste its text' })).toHaveValue(/filtr/);
  await expectFinished(page, 'import-error');

  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'add.json'));
      return transfer;
    },
    JSON.stringify({ tableName: 'Returns', webhook: receiver.url }),
  );
  await page.getByRole('dialog').dispatchEvent('drop', { dataTransfer });
  await expect(page.getByRole('dialog')).toContainText('1 to create, 4 only on the server.');
});

test('after a failure, a new plan finishes the job', async ({ page, sandbox, receiver }) => {
  await openImport(page);
  await paste(
    page,
    ['First', 'Second'].map((name) => ({ name, table: 'Returns', url: `${receiver.url}/${name}` })),
  );
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  sandbox.intercept(({ body }) => (body.includes('Second') ? held.then(() => 'drop-before' as const) : undefined));
  await button(page, 'Apply').click();
  await expect(page.getByRole('progressbar')).toHaveAttribute('aria-valuenow', '1');
  await expect(button(page, 'Close')).toBeDisabled();
  release();
  await expect(page.getByRole('dialog')).toContainText('1 of 2 webhooks did not finish.');
  await expectFinished(page, 'import-failed');

  sandbox.intercept(undefined);
  await button(page, 'Plan again').click();
  await expect(step(page, 'First')).toContainText('Unchanged');
  await button(page, 'Apply').click();
  await expect(step(page, 'Second')).toContainText('Created as id 6.');
  expect(sandbox.file('Shop').webhooks()).toHaveLength(6);
});

test('queued changes are dropped only with consent, and are listed', async ({ page, receiver }) => {
  await openImport(page);
  await paste(page, [{ key: 'customers-to-crm', table: 'Returns', url: receiver.url }]);
  await expect(step(page, 'customers-to-crm')).toContainText('2 queued changes cannot be sent again');
  await expect(button(page, 'Apply')).toBeDisabled();
  await page.getByRole('checkbox', { name: 'Drop queued changes' }).check();
  await button(page, 'Apply').click();
  await expect(page.getByRole('table', { name: 'Changes that cannot be sent again' })).toContainText('60');
  await expectFinished(page, 'import-dropped');
});

test.describe('copying', () => {
  const tables = [
    { name: 'Orders', fields: ['id', 'Number', 'Status', { name: 'Total due', type: 'number' as const }] },
  ];
  test.use({ sandboxOptions: { files: [{ name: 'Live', tables, accounts: [{ account: 'live', password: 'pw' }] }] } });

  test('is checked against the target, which may need its own account', async ({ page, sandbox }) => {
    await openApp(page, '/db/Shop/webhooks');
    sandbox.file('Live').setPassword('live', 'changed');
    await page.getByRole('checkbox', { name: /Orders to ERP/ }).check();
    await page.getByRole('button', { name: 'Copy to…' }).click();
    const target = page.getByRole('combobox', { name: 'To database' });
    await target.selectOption('Équipe Café');
    await expectFinished(page, 'copy');
    await button(page, 'Show plan').click();
    await expect(step(page, 'Orders to ERP')).toContainText('The file has no table named Orders.');

    await button(page, 'Back').click();
    await target.selectOption('Live');
    await button(page, 'Show plan').click();
    const login = page.getByRole('dialog', { name: 'Live needs its own account' });
    await login.getByRole('textbox', { name: 'Account' }).fill('live');
    await login.getByRole('textbox', { name: 'Password' }).fill('changed');
    await page.keyboard.press('Enter');
    await expect(step(page, 'Orders to ERP')).toContainText('Create');
    await button(page, 'Apply').click();
    await expect(step(page, 'Orders to ERP')).toContainText('Created as id 1.');
    expect(sandbox.file('Live').webhooks()).toEqual([sandbox.file('Shop').webhook(1)]);
  });
});

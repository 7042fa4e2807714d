import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { expectFinished, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

async function openStarter(page: Page, id: number) {
  await openApp(page, `/db/Shop/webhooks/${id}`);
  await page.getByRole('button', { name: 'Receiver starter' }).click();
  return page.getByRole('dialog');
}

async function downloaded(page: Page, name: string) {
  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: `Download ${name}` }).click();
  const file = await saving;
  expect(file.suggestedFilename()).toBe(name);
  return readFile(await file.path(), 'utf8');
}

test('a webhook gives a receiver without its secret, and a JSON Schema', async ({ page }) => {
  const dialog = await openStarter(page, 1);
  await expect(dialog.getByRole('group', { name: 'Receiver' })).toContainText('"Total due": numberField');
  await expectFinished(page, 'starter');
  const code = await downloaded(page, 'receiver.ts');
  expect(code).toContain('const SECRET_HEADER = "authorization";');
  expect(code).not.toContain('sandbox-erp-secret');

  await dialog.getByRole('combobox', { name: 'File' }).selectOption('JSON Schema');
  const schema = JSON.parse(await downloaded(page, 'payload.schema.json'));
  expect(schema.properties.value.items.properties).toMatchObject({
    Status: { type: ['string', 'null'] },
    'Total due': { type: ['number', 'null'] },
  });
});

test('a webhook whose table is gone gives no starter', async ({ page, sandbox }) => {
  sandbox.file('Shop').removeTable('Products');
  const dialog = await openStarter(page, 4);
  await expect(dialog.getByRole('alert')).toContainText('The table does not exist');
  await expect(dialog.getByRole('button', { name: 'Download' })).toBeDisabled();
});

test.describe('on a server that hides payload options', () => {
  test.use({ sandboxOptions: { profile: 'contrary' } });

  test('the user names them, and a missing secret is pointed out', async ({ page }) => {
    const dialog = await openStarter(page, 4);
    await expect(dialog.getByText('This webhook sends no secret')).toBeVisible();
    await dialog.getByRole('checkbox', { name: 'Keyed by field id' }).check();
    await expect(dialog.getByRole('group', { name: 'Receiver' })).toContainText(/\["FMFID:\d+", "Price"\]/);
    await expectFinished(page, 'starter-options');
  });
});

import type { Page } from '@playwright/test';
import type { Sandbox } from '../src/sandbox/sandbox.ts';
import { button, expectFinished, openApp, signIn } from './support/app.ts';
import { hold } from './support/browse.ts';
import { expect, test } from './support/fixtures.ts';
import { byKeyboard } from './support/keyboard.ts';
import { serveThroughNginx } from './support/nginx.ts';

const TAB = '/db/Shop/tables?view=scripts';
const calls = (sandbox: Sandbox) => sandbox.requests.filter(({ url }) => url.includes('/Script.'));

async function runOnceAndLoseAReply(page: Page, sandbox: Sandbox) {
  const dialog = page.getByRole('dialog');
  const parameter = '{"n": 12345678901234567890.10,\n"t": "é"}';
  await button(page, 'Run Send invoice…').click();
  await dialog.getByLabel('Parameter').fill(parameter);
  await expect(dialog).toContainText('A script may change data');
  expect(calls(sandbox)).toEqual([]);
  await button(dialog, 'Run script').dblclick();
  await expect(dialog.getByRole('group', { name: 'Result' })).toHaveText('The invoice was sent.');
  expect(calls(sandbox).map(({ body }) => JSON.parse(body))).toEqual([{ scriptParameterValue: parameter }]);

  sandbox.intercept(({ url }) => (url.includes('/Script.') ? 'drop-after' : undefined));
  await button(dialog, 'Run again…').dblclick();
  await button(dialog, 'Run script').click();
  await expect(dialog).toContainText('It is unknown whether the script ran');
  expect(calls(sandbox)).toHaveLength(2);
  sandbox.intercept(undefined);
}

test('a script runs once after a confirmation, and each ending is told as it is', async ({ page, sandbox }) => {
  const dialog = page.getByRole('dialog');
  await openApp(page, TAB);
  await runOnceAndLoseAReply(page, sandbox);
  await expectFinished(page, 'script-unknown');
  await button(dialog, 'Done').click();

  await button(page, 'Run Charge card…').click();
  await expectFinished(page, 'script-confirm');
  await button(dialog, 'Run script').click();
  await expect(dialog.getByRole('alert')).toContainText('result code 301');
  await expect(dialog.getByRole('group', { name: 'Result' })).toContainText('in use by another user');
  await expectFinished(page, 'script-failed');
  await byKeyboard(page).press(button(dialog, 'Run again…'));
  await expect(dialog.getByLabel('Parameter')).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(button(page, 'Run Charge card…')).toBeFocused();

  const release = hold(sandbox, /Script\./);
  await button(page, 'Run Recalculate totals…').click();
  await button(dialog, 'Run script').click();
  await expectFinished(page, 'script-running');
  await button(dialog, 'Hide').click();
  release();
  await expect(
    page.getByText('Recalculate totals: The script ran, with result code 0.', { exact: true }),
  ).toBeVisible();
  expect(
    calls(sandbox)
      .slice(2)
      .map(({ body }) => body),
  ).toEqual(['', '']);
});

test.describe('through nginx', () => {
  serveThroughNginx();

  test('a script runs once, and a lost reply is not retried', async ({ page, sandbox }) => {
    await page.goto(`./#${TAB}`);
    await signIn(page, '');
    await runOnceAndLoseAReply(page, sandbox);
  });
});

test.describe('on version 22', () => {
  test.use({ sandboxOptions: { profile: 'older' } });

  test('the name is typed, and one that cannot be called is refused', async ({ page, sandbox }) => {
    const dialog = page.getByRole('dialog');
    await openApp(page, TAB);
    await expect(page.getByText('The server lists no scripts')).toBeVisible();
    await button(page, 'Run by name…').click();
    await page.keyboard.type('Save & close');
    await expect(dialog.getByRole('alert')).toContainText('holds the character &');
    await expect(button(dialog, 'Run script')).toBeDisabled();
    await dialog.getByLabel('Script', { exact: true }).fill('Unknown');
    await button(dialog, 'Run script').click();
    await expect(dialog.getByRole('alert')).toContainText('no script named Unknown in Shop');
    await button(dialog, 'Run again…').click();
    await dialog.getByLabel('Script', { exact: true }).fill(' Send invoice ');
    await button(dialog, 'Run script').click();
    await expect(dialog).toContainText('result code 0');
    expect(calls(sandbox)).toHaveLength(2);
  });
});

test('the OttoFMS preset fills in a direct webhook', async ({ page, sandbox }) => {
  const dialog = page.getByRole('dialog');
  await openApp(page, '/db/Shop/webhooks/new');
  await page.getByLabel('Table', { exact: true }).selectOption('Order Lines');
  await button(page, 'Add header').click();
  await page.getByLabel('Header 1 name').fill('authorization');
  await button(page, 'Run a script through OttoFMS…').click();
  await button(dialog, 'Fill in URL and header').click();
  await expect(dialog.getByRole('alert')).toContainText('Paste a Data API key');
  await expectFinished(page, 'otto-preset');
  await dialog.getByLabel('Data API key').fill('dk_receiver');
  await page.keyboard.press('Enter');
  await expect(dialog).toBeHidden();
  await expect(page.getByLabel('Header 1 name')).toHaveValue('Authorization');
  await button(page, 'Run a script through OttoFMS…').scrollIntoViewIfNeeded();
  await expectFinished(page, 'otto-filled');
  await button(page, 'Create webhook').click();
  await expect
    .poll(() => sandbox.file('Shop').watching('Order Lines'))
    .toMatchObject([
      {
        webhook: `${sandbox.url}/otto/receiver/Shop.fmp12/order-lines`,
        headers: { Authorization: 'Bearer dk_receiver' },
      },
    ]);
});

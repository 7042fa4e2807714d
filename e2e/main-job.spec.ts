import { runMainJob } from './main-job.ts';
import { button, heading, link } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';
import { byKeyboard } from './support/keyboard.ts';

for (const profile of ['newer', 'older', 'contrary', 'odd-host']) {
  test.describe(`on the ${profile} server`, () => {
    // Without a sandbox of its own, the local server knows this one only as typed into the form.
    test.use({ sandboxOptions: { profile, retryMs: 200 }, serverOptions: { sandbox: undefined } });

    test('the main job runs through the proxy', async ({ page, sandbox, receiver }) => {
      await page.goto('./');
      const names =
        profile === 'odd-host'
          ? { database: 'Équipe Café', table: 'Employés à bord', field: 'Nom complet' }
          : { database: 'Shop', table: 'Orders', field: 'Total due' };
      await runMainJob(page, { sandbox, receiver, ...names });
    });
  });
}

test('the main job works by keyboard alone', async ({ page, sandbox, receiver }) => {
  const { keyboard } = page;
  const dialog = page.getByRole('dialog');
  const { press, type } = byKeyboard(page);

  await page.goto('./');
  await type(page.getByLabel('Server', { exact: true }), sandbox.url);
  await type(page.getByLabel('Account', { exact: true }), 'admin');
  await type(page.getByLabel('Password'), 'admin\n');
  await press(link(page, 'Shop'));
  await press(link(page, 'New webhook'));
  await expect(page.getByRole('option', { name: 'Products' }).last()).toBeAttached();
  await type(page.getByLabel('Table', { exact: true }), 'Prod');
  await type(page.getByRole('combobox', { name: 'Fields' }), 'Barc');
  await expect(page.getByRole('option', { name: 'Barcode' })).toBeVisible();
  await keyboard.press('Enter');
  await type(page.getByLabel('URL', { exact: true }), `${receiver.url}/a\n`);
  await expect(heading(page, 'Webhook 5')).toBeVisible();

  await press(button(page, 'Invoke'));
  await type(dialog.getByLabel('Row ids'), '2');
  await press(button(dialog, 'Send 1 record'));
  await expect(dialog).toContainText('Delivered');
  await keyboard.press('Escape');
  await expect(button(page, 'Invoke')).toBeFocused();
  expect(receiver.deliveries[0].text).toContain('Barcode');

  await press(link(page, 'Edit'));
  await type(page.getByLabel('Name', { exact: true }), 'Typed\n');
  await press(button(dialog, 'Replace webhook'));
  await press(button(dialog, 'Done'));
  await expect(heading(page, 'Typed')).toBeVisible();
  await press(button(page, 'Delete'));
  await press(button(dialog, 'Delete'));
  await expect(heading(page, 'Webhooks')).toBeVisible();
  expect(sandbox.file('Shop').webhooks()).toHaveLength(4);
});

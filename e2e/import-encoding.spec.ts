import { button, expectFinished, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

test('a file in Windows-1251 waits for its encoding, and its name is stored rightly', async ({
  page,
  sandbox,
  receiver,
}) => {
  const text = JSON.stringify({ name: '\xc7\xe0\xea\xe0\xe7\xfb', table: 'Products', url: receiver.url });
  await openApp(page, '/db/Shop/webhooks');
  await button(page, 'Import').click();
  const dialog = page.getByRole('dialog');
  await dialog
    .locator('[type=file]')
    .setInputFiles({ name: 'shop.json', mimeType: '', buffer: Buffer.from(text, 'latin1') });
  await expect(dialog.getByRole('alert')).toContainText('encoding is not UTF-8. It may be Cyrillic (Windows-1251).');
  await expect(dialog.getByRole('alert')).toContainText('Choose its encoding below');
  await expect(button(dialog, 'Continue')).toBeDisabled();

  await dialog.getByLabel('Encoding of shop.json').selectOption({ label: 'Cyrillic (Windows-1251): Заказы' });
  await expectFinished(page, 'import-encoding');
  await button(dialog, 'Continue').click();
  await button(dialog, /^Apply/).click();
  await expect.poll(() => JSON.stringify(sandbox.file('Shop').webhooks())).toContain(encodeURIComponent('Заказы'));
});

import { link, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

const name = 'Owner’s';
const tables = [
  { name: `${name} cars`, fields: [`${name} name`, 'Colour'], records: [{ Colour: 'red' }] },
  { name: 'Garages', fields: ['City'] },
];
// The list of databases has a search box only when it is long.
const files = [`${name} file`, 'Other', ...'ABCDEFGH'.split('')].map((file) => ({ name: file, tables }));
test.use({ sandboxOptions: { seed: 'bare', files } });

test('a straight apostrophe finds a curly one in every search box', async ({ page, sandbox, receiver }) => {
  for (const { name: tableName } of tables) sandbox.file('Other').addWebhook({ webhook: receiver.url, tableName });
  const search = (label: string) => page.getByRole('searchbox', { name: label }).fill("owner's");
  const main = page.getByRole('main');

  await openApp(page);
  await expect(link(main, 'Other')).toBeVisible();
  await search('Search databases');
  await expect(link(main, 'Other')).toBeHidden();
  await expect(link(main, `${name} file`)).toBeVisible();

  await page.goto('./#/db/Other/webhooks');
  const webhooks = page.getByRole('table', { name: 'Webhooks' });
  await expect(webhooks).toContainText('Garages');
  await search('Search webhooks');
  await expect(webhooks).not.toContainText('Garages');
  await expect(webhooks).toContainText(`${name} cars`);

  await page.goto('./#/db/Other/tables');
  await search('Search tables and fields');
  await expect(main).toContainText(`${name} name`);

  await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').fill("owner's file");
  await expect(page.getByRole('dialog').getByRole('option')).toHaveText([`${name} file`]);
});

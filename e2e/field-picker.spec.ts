import type { Page } from '@playwright/test';
import { expectFinished, openApp } from './support/app.ts';
import { asked, recordsRoute, routeParameter, status } from './support/browse.ts';
import { expect, test } from './support/fixtures.ts';

const picker = (page: Page) => page.getByRole('combobox', { name: 'Columns' });
const options = (page: Page) => page.getByRole('listbox', { name: 'Matches' }).getByRole('option');
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const expectSelect = (page: Page, select: string) => expect.poll(() => routeParameter(page, 'select')).toBe(select);

test('picks and removes fields by keyboard, and quotes their names', async ({ page }) => {
  await openApp(page, recordsRoute('Legacy Import', { select: 'ROWID' }));
  await picker(page).press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('option', { name: 'date' })).toHaveAttribute('aria-selected', 'true');
  await expectFinished(page, 'picker');
  for (const part of ['boxes', 'rowmod']) {
    await page.keyboard.type(part);
    await page.keyboard.press('Enter');
  }
  await expectSelect(page, 'ROWID,"ID","date","# of boxes",ROWMODID');
  await page.keyboard.press('Escape');
  await expect(options(page)).toHaveCount(0);

  for (const key of ['Tab', 'ArrowRight', 'Delete']) await page.keyboard.press(key);
  await expect(button(page, 'Remove date')).toBeFocused();
  await expect(page.getByRole('columnheader')).toHaveText(['ROWID', 'date', '# of boxes', 'ROWMODID']);
});

test('takes a pasted list, and flags the names that are no fields', async ({ page, context, sandbox }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await openApp(page, recordsRoute('Orders', { select: 'ROWID' }));
  await picker(page).focus();
  await page.evaluate(() => navigator.clipboard.writeText('Orders::total due\r\nID\tStatsu, Gone'));
  await page.keyboard.press('ControlOrMeta+v');
  await expect(page.getByRole('columnheader')).toHaveText(['ROWID', 'Total due', 'id']);
  await expect(picker(page)).toHaveAccessibleDescription('Orders has no field named Statsu.');
  expect(asked(sandbox, /Statsu|Gone/)).toEqual([]);
  await expectFinished(page, 'picker-flagged');

  await button(page, 'Use "Status"').click();
  await button(page, 'Remove Gone').click();
  await expectSelect(page, 'ROWID,"Total due","id","Status"');
});

test.describe('with 2,000 fields', () => {
  const fields = Array.from({ length: 2000 }, (_, index) => `Field ${index + 1}`);
  const table = { name: 'Wide', fields, records: [{ 'Field 2000': 'The last one' }] };
  test.use({ sandboxOptions: { files: [{ name: 'Many', tables: [table] }] } });

  test('draws only what is in view, searches without asking, and takes them all', async ({ page, sandbox }) => {
    await openApp(page, recordsRoute('Wide', { select: 'ROWID' }, 'Many'));
    await expect(status(page, 'records 1–1 of 1')).toBeVisible();
    const before = asked(sandbox, /Wide/).length;
    await picker(page).click();
    await expect(status(page, '2,002 fields')).toBeVisible();
    expect(await options(page).count()).toBeLessThan(40);
    for (let step = 0; step < 10; step++) await page.keyboard.press('PageDown');
    await expect(page.getByRole('option', { name: 'Field 81', exact: true })).toBeInViewport();
    await page.keyboard.type('1999 fie');
    await expect(options(page)).toHaveText([/^Field 1999/]);
    expect(asked(sandbox, /Wide/)).toHaveLength(before);

    await picker(page).fill('field');
    await page.keyboard.press('Tab');
    await button(page, 'Select all 2,000').press('Enter');
    await expect(status(page, '2,001 chosen')).toBeVisible();
    await button(page, 'Last columns').click();
    await expect(page.getByRole('cell', { name: 'The last one' })).toBeVisible();
    await expectFinished(page, 'picker-wide');
    await page.reload();
    await expect(status(page, 'columns 1,981–2,000 of 2,000')).toBeVisible();
  });
});

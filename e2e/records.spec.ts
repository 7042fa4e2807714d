import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { expectFinished, openApp } from './support/app.ts';
import { asked, fact, hold, recordsRoute, routeParameter, rowsOf, status } from './support/browse.ts';
import { expect, test } from './support/fixtures.ts';

const BARCODE = '12345678901234567890123456789012345678901234567891';

const rows = (page: Page) => rowsOf(page, 'Records');
const firstRowId = (page: Page) => rows(page).first().getByRole('link');
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const filter = (page: Page) => page.getByRole('textbox', { name: 'Filter' });

test('asks with $select and $top, and leaves out calculations, summaries and containers', async ({ page, sandbox }) => {
  const release = hold(sandbox, /\/Products\?/);
  await openApp(page, recordsRoute('Products'));
  await expect(page.getByRole('status', { name: 'Reading the records' })).toBeVisible();
  release();
  await expect(status(page, 'records 1–8 of 8')).toBeVisible();
  const names = ['__pk_Product', 'Name', 'Category', 'Price', 'Barcode', 'Sizes'];
  await expect(page.getByRole('columnheader')).toHaveText(['ROWID', ...names]);
  expect(asked(sandbox, /\/Products/).map((url) => url.split('?')[1])).toEqual(
    expect.arrayContaining([`$select=ROWID,"${names.join('","')}"&$top=25`, '$select=ROWID&$top=1&$count=true']),
  );
  expect(asked(sandbox, /\/Products/)).toHaveLength(2);
  await expectFinished(page, 'records-products');
});

test('pages, sorts and filters, and back, forward and reload keep the view', async ({ page, sandbox }) => {
  await openApp(page, recordsRoute('Orders'));
  await expect(status(page, 'records 1–25 of 320')).toBeVisible();
  await expectFinished(page, 'records');
  await rows(page).last().scrollIntoViewIfNeeded();
  await button(page, 'Last records').click();
  await expect(firstRowId(page)).toHaveText('301');
  await expect(page.getByRole('group', { name: 'Records' })).toHaveJSProperty('scrollTop', 0);
  await expect(button(page, 'Next records')).toBeDisabled();

  const number = page.getByRole('columnheader', { name: 'Number' });
  await number.getByRole('button').click();
  await expect(number).toHaveAttribute('aria-sort', 'ascending');
  await number.getByRole('button').click();
  await expect(firstRowId(page)).toHaveText('320');
  expect(asked(sandbox, /\$count/)).toHaveLength(1);

  await filter(page).fill('"Number" le 20060');
  await filter(page).press('Enter');
  await page.getByRole('combobox', { name: 'Records on a page' }).selectOption('50 a page');
  await expect(status(page, 'records 1–50 of 60')).toBeVisible();
  await button(page, 'Next records').click();
  await expect(firstRowId(page)).toHaveText('10');

  await page.reload();
  await expect(firstRowId(page)).toHaveText('10');
  await expect(filter(page)).toHaveText('"Number" le 20060');
  for (let step = 0; step < 3; step++) await page.goBack();
  await expect(firstRowId(page)).toHaveText('320');
  await expect(filter(page)).not.toContainText('20060');
  await page.goForward();
  await expect(status(page, 'records 1–25 of 60')).toBeVisible();

  for (const url of asked(sandbox, /\/Orders/)) expect(url).toMatch(/\?\$select=ROWID.*&\$top=\d+/);
  expect(sandbox.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
});

test('a change made before the last one has been drawn keeps both', async ({ page }) => {
  await openApp(page, recordsRoute('Orders'));
  await expect(status(page, 'records 1–25 of 320')).toBeVisible();
  await filter(page).fill('"Number" le 20060');
  const next = await button(page, 'Next records').elementHandle();
  await button(page, 'Apply filter').evaluate(async (apply: HTMLElement, second) => {
    apply.click();
    // Promises let the router write the URL, but give the page no turn to draw it.
    for (let turn = 0; turn < 1000; turn++) await Promise.resolve();
    second?.dispatchEvent(new MouseEvent('click', { bubbles: true }));
  }, next);
  await expect(status(page, 'records 26–50 of 60')).toBeVisible();
});

test('tells an empty table, no match, a page past the end and a failure apart', async ({ page, sandbox }) => {
  await openApp(page, recordsRoute('Returns'));
  await expect(page.getByText('This table has no records')).toBeVisible();
  await expectFinished(page, 'records-empty');
  await page.goto(`./#${recordsRoute('Orders', { filter: '"Number" eq 1' })}`);
  await expect(page.getByText('No record matches the filter')).toBeVisible();
  await page.goto(`./#${recordsRoute('Orders', { page: '99', size: '1000000', sort: 'Gone' })}`);
  await button(page, 'First page').click();
  await expect(rows(page)).toHaveCount(25);

  sandbox.file('Shop').removeField('Orders', 'Notes');
  await button(page, 'Next records').click();
  await expect(page.getByRole('alert')).toContainText('Error 8309');
  await expectFinished(page, 'records-error');
  await button(page, 'Try again').click();
  await expect(firstRowId(page)).toHaveText('26');

  await page.goto(`./#${recordsRoute('Orders~archive')}`);
  await expect(page.getByRole('alert')).toContainText('cannot query a table with ? or ~ in its name');
});

test('previews an image, and only downloads HTML and SVG', async ({ page, context, sandbox }) => {
  await openApp(page, recordsRoute('Products', { select: '"Name","Photo","Attachment"' }));
  await expect(rows(page)).toHaveCount(8);
  expect(asked(sandbox, /Photo|Attachment/)).toEqual([]);
  const dialog = page.getByRole('dialog');

  await button(page, 'Open Photo of record 1').click();
  await expect(dialog.getByRole('img', { name: 'Photo' })).toHaveJSProperty('naturalWidth', 96);
  await expectFinished(page, 'container-image');
  await page.keyboard.press('Escape');
  await button(page, 'Open Photo of record 8').click();
  await expect(dialog).toContainText('This container is empty');
  await page.keyboard.press('Escape');

  for (const [rowId, extension] of [
    [1, 'html'],
    [2, 'svg'],
  ]) {
    await button(page, `Open Attachment of record ${rowId}`).click();
    await expect(dialog).toContainText('No preview');
    await expect(dialog.locator('img, iframe, object, embed')).toHaveCount(0);
    const [file] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
    expect(file.suggestedFilename()).toBe(`Products ${rowId} Attachment.${extension}`);
    expect(await readFile(await file.path(), 'utf8')).toContain('container script ran');
    await page.keyboard.press('Escape');
  }
  await expect(page).toHaveTitle(/Products/);
  expect(context.pages()).toHaveLength(1);
});

test('copies the request as a URL and as curl, without the password', async ({ page, context, sandbox }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  sandbox.file('Shop').setPassword('admin', 'hunter2');
  await page.goto(`./#${recordsRoute('Orders', { select: '"Total due"', filter: `"Status" eq 'Open'` })}`);
  await page.getByRole('textbox', { name: 'Server' }).fill(sandbox.url);
  await page.getByRole('textbox', { name: 'Account' }).fill('admin');
  await page.getByRole('textbox', { name: 'Password' }).fill('hunter2');
  await button(page, 'Connect').click();
  await expect(rows(page)).toHaveCount(25);

  const url = sandbox.url + sandbox.requests.find((request) => request.url.endsWith('$top=25'))!.url;
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  await button(page, 'Copy as URL').click();
  await expect.poll(clipboard).toBe(url);
  await button(page, 'Copy as curl').click();
  await expect
    .poll(clipboard)
    .toBe(`curl --globoff --insecure --user 'admin' \\\n  --header 'Accept: application/json' \\\n  '${url}'`);
});

test('“Watch these records” opens the editor with the same table, columns and filter', async ({ page }) => {
  await openApp(page, recordsRoute('Order Lines', { select: 'ROWID,"Line #"', filter: `"Product" eq 'A & B+'` }));
  await page.getByRole('link', { name: 'Watch these records' }).click();
  await expect(page.getByRole('combobox', { name: 'Table', exact: true })).toHaveValue('Order Lines');
  await expect(page.getByRole('toolbar', { name: 'Chosen' })).toHaveText('ROWIDLine #');
  await expect(filter(page)).toHaveText(`"Product" eq 'A & B+'`);

  await page.goBack();
  await expect(button(page, 'Apply filter')).toBeVisible();
  await filter(page).fill('"Quantity" gt 2');
  await page.getByRole('link', { name: 'Watch these records' }).click();
  await expect(page.getByRole('heading', { name: 'New webhook' })).toBeVisible();
  await expect(filter(page), 'a filter that was typed but not applied').toHaveText('"Quantity" gt 2');
});

test('?row= shows one record, and the way back keeps the view', async ({ page, sandbox }) => {
  await openApp(page, recordsRoute('Products', { sort: 'Name' }));
  await page.getByRole('link', { name: 'Record 1', exact: true }).click();
  await expect(fact(page, 'Barcode')).toHaveText(BARCODE);
  await expect(fact(page, 'Sizes').getByRole('listitem')).toHaveText(['250 g', '500 g', '–']);
  expect(asked(sandbox, /Margin/)).toEqual([]);
  await page.getByRole('checkbox', { name: 'Read calculations and summaries' }).check();
  await expect(fact(page, 'Margin')).toHaveText('0.42');
  await expectFinished(page, 'record');
  await page.getByRole('searchbox', { name: 'Search fields' }).fill('price');
  await expect(page.getByRole('term')).toHaveText(['Price', 'Price total']);
  await page.getByRole('link', { name: 'All records' }).click();
  await expect(rows(page)).toHaveCount(8);
  expect(page.url()).toMatch(/records\?sort=Name$/);

  await page.goto(`./#${recordsRoute('Products', { row: '99' })}`);
  await expect(page.getByText('Record 99 no longer exists')).toBeVisible();
  await page.goto(`./#${recordsRoute('Products', { row: '-1' })}`);
  await expect(page.getByText('No record has this ROWID')).toBeVisible();
});

test.describe('older', () => {
  test.use({ sandboxOptions: { profile: 'older' } });

  test('reads invalid JSON, and keeps every digit and line', async ({ page }) => {
    await openApp(page, recordsRoute('Products', { select: '"Margin","Barcode"' }));
    for (const [index, margin] of ['0.42', '-0.06', '? Failed', '0.5'].entries()) {
      await expect(rows(page).nth(index).getByRole('cell').nth(1)).toHaveText(margin);
    }
    await button(page, BARCODE).click();
    await expect(page.getByRole('group', { name: 'Value' })).toHaveText(BARCODE);
    await expectFinished(page, 'value');

    await page.goto(`./#${recordsRoute('Orders')}`);
    await button(page, 'Gift wrap ¶ No invoice in the box').first().click();
    expect(await page.getByRole('group', { name: 'Value' }).innerText()).toBe('Gift wrap\nNo invoice in the box');
  });
});

test.describe('limited', () => {
  test.use({ sandboxOptions: { profile: 'limited' } });

  test('counts, sorts by ROWID and filters a dotted name all the same', async ({ page }) => {
    await openApp(page, recordsRoute('Customers', { sort: 'ROWID', order: 'desc', page: '3' }));
    await expect(status(page, 'records 51–60 of 60')).toBeVisible();
    await expect(firstRowId(page)).toHaveText('10');
    await filter(page).fill(`"Address.zip" eq '10613'`);
    await button(page, 'Apply filter').click();
    await expect(rows(page)).toHaveText([/customer1@example\.com.*10613/]);
    expect(routeParameter(page, 'page')).toBeNull();
    await firstRowId(page).click();
    await expect(fact(page, 'Address.zip')).toHaveText('10613');
  });
});

test.describe('odd-host', () => {
  test.use({ sandboxOptions: { profile: 'odd-host' } });

  test('reads tables and fields with awkward names', async ({ page }) => {
    await openApp(page, recordsRoute('Legacy Import', { select: '*', filter: `"Note: internal" eq 'C-2'` }));
    await expect(status(page, 'records 1–1 of 1')).toBeVisible();
    await expect(
      rows(page)
        .getByRole('cell')
        .filter({ hasText: /^[ABC]-2$/ }),
    ).toHaveCount(15);
    await page.goto(`./#${recordsRoute('Employés à bord', { row: '2' }, 'Équipe Café')}`);
    await expect(fact(page, 'Matricule')).toHaveText('1002');
  });
});

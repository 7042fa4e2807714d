import type { Page } from '@playwright/test';
import { generateLargeFile } from '../src/sandbox/large-file.ts';
import { expectFinished, openApp } from './support/app.ts';
import { asked, fact, hold, holdInPage, rowsOf, status } from './support/browse.ts';
import { expect, test } from './support/fixtures.ts';

const METADATA = /\$metadata/;
const WHOLE = '/fmi/odata/v4/Shop/$metadata';

const search = (page: Page) => page.getByRole('searchbox', { name: 'Search tables and fields' });
const hits = (page: Page) => rowsOf(page, 'Tables and fields');
const link = (page: Page, name: string) => page.getByRole('main').getByRole('link', { name, exact: true });
const field = (page: Page, name: string) =>
  rowsOf(page, 'Fields').filter({ has: page.getByRole('button', { name, exact: true }) });

test('lists the tables and their webhooks without reading any schema', async ({ page, sandbox }) => {
  await openApp(page, '/db/Shop/tables');
  await expect(hits(page)).toHaveCount(7);
  await expect(hits(page).first().getByRole('link')).toHaveText([
    'Orders',
    'Orders to ERP',
    'Orders to warehouse',
    'Browse',
  ]);
  expect(asked(sandbox, METADATA)).toEqual([]);
  await expectFinished(page, 'tables');

  await page.getByRole('button', { name: 'Show server version' }).click();
  await expect(page.getByText('Server version 26.0.1')).toBeVisible();
  await link(page, 'Scripts').click();
  await expect(rowsOf(page, 'Scripts')).toContainText([
    'Send invoice',
    'Recalculate totals',
    'Nightly export',
    'Charge card',
    'Stamp order',
  ]);
  await page.getByRole('searchbox', { name: 'Search scripts' }).fill('night');
  await expect(rowsOf(page, 'Scripts')).toHaveText([/^Nightly export/]);
  await expectFinished(page, 'scripts');
});

test('shows a table’s key, relations, webhooks and every annotation', async ({ page, sandbox }) => {
  const release = hold(sandbox, METADATA);
  await openApp(page, '/db/Shop/tables/Orders');
  await expect(page.getByRole('status', { name: 'Reading the fields' })).toBeVisible();
  release();
  await expect(page.getByText('One record for each order')).toBeVisible();
  await expect(fact(page, 'Key')).toHaveText('id');
  await expect(fact(page, 'Table id')).toHaveText(/^FMTID:\d+$/);
  await expect(fact(page, 'Server version')).toHaveText('26.0.1');
  await expect(fact(page, 'Webhooks').getByRole('link')).toHaveText(['Orders to ERP', 'Orders to warehouse']);
  await expect(field(page, 'id')).toHaveText(/Number.*Key.*Indexed.*Auto-enter.*FMFID:\d+/);
  await expect(field(page, 'Status')).toContainText('Value list: Order statuses');
  await expect(field(page, 'Mod count')).toContainText('Changes on edit');
  await expect(field(page, 'Modified').getByTitle('Edm.DateTimeOffset')).toHaveText('Timestamp');
  await expectFinished(page, 'fields');

  await field(page, 'Total due').getByRole('button').press('Enter');
  const dialog = page.getByRole('dialog', { name: 'Total due' });
  await expect(fact(dialog, 'Comment')).toHaveText('With tax & shipping');
  await expect(fact(dialog, 'AI annotation')).toHaveText('What the customer still owes');
  await expect(fact(dialog, 'In OData')).toHaveText('"Total due"');
  await expectFinished(page, 'field');
  await page.keyboard.press('Escape');
  await expect(field(page, 'Total due').getByRole('button')).toBeFocused();

  await link(page, 'Order Lines').click();
  await expect(fact(page, 'Key')).toHaveText('Order id, Line #');
  await link(page, 'Products').click();
  for (const [name, options] of [
    ['Margin', /Calculation.*Read-only/],
    ['Price total', /Summary/],
    ['g_Currency', /Global/],
    ['Sizes', /Text.*3 repetitions/],
    ['Photo', /Container.*Secure storage/],
    ['Data sheet', /Open storage/],
    ['Attachment', /Stored in the file/],
  ] as const) {
    await expect(field(page, name)).toHaveText(options);
  }
  await page.goBack();
  await link(page, 'Orders').click();
  await expect(field(page, 'Notes')).toBeVisible();
  expect(asked(sandbox, METADATA)).toEqual(['Orders', 'Order Lines', 'Products'].map((name) => `${WHOLE}#${name}`));
});

test('searches all tables and fields with one request, and keeps the search in the URL', async ({ page, sandbox }) => {
  await openApp(page, '/db/Shop/tables');
  await search(page).pressSequentially('order');
  await expect(status(page, '3 tables, 3 fields')).toBeVisible();
  await expectFinished(page, 'search');
  await search(page).fill('lines::id');
  await expect(hits(page)).toHaveText([/^Order Lines::Order id/]);
  await search(page).fill('nothing like it');
  await expect(page.getByText('No table or field matches')).toBeVisible();

  await search(page).fill('owner');
  await link(page, 'Legacy Import::Owner’s name').click();
  await expect(status(page, '1 of 19 fields')).toBeVisible();
  await expect(fact(page, 'Key')).toContainText('None');
  expect(asked(sandbox, METADATA)).toEqual([WHOLE]);
  await page.goBack();
  await expect(search(page)).toHaveValue('owner');
  await page.reload();
  await expect(hits(page)).toHaveText([/^Legacy Import::Owner’s name/]);
});

test('Refresh shows a changed schema, and a table that is gone says so', async ({ page, sandbox }) => {
  await openApp(page, '/db/Shop/tables?q=reason');
  await expect(hits(page)).toHaveCount(1);
  await search(page).clear();
  await expect(hits(page).filter({ hasText: 'Returns' })).toContainText('3 fields');
  sandbox.file('Shop').addField('Returns', 'Second reason');
  await page.getByRole('button', { name: 'Refresh' }).click();
  await expect(hits(page).filter({ hasText: 'Returns' })).not.toContainText('3 fields');
  await search(page).fill('reason');
  await link(page, 'Returns::Second reason').click();

  await expect(field(page, 'Second reason')).toBeVisible();
  sandbox.file('Shop').removeTable('Returns');
  await page.getByRole('button', { name: 'Refresh' }).click();
  await expect(page.getByText('Shop has no table named Returns')).toBeVisible();
  await expectFinished(page, 'no-table');
});

test('a cut-off document is an error, not a smaller schema', async ({ page, sandbox }) => {
  const body = `<edmx:Edmx><edmx:DataServices><Schema Namespace="Shop">
    <EntityType Name="Orders_"><Property Name="Number" Type="Edm.Decimal"/></EntityType>`;
  sandbox.intercept(({ url }) => (METADATA.test(url) ? { status: 200, body } : undefined));
  await openApp(page, '/db/Shop/tables/Orders');
  await expect(page.getByRole('alert')).toContainText('The file’s schema arrived cut off or damaged.');
  await expect(rowsOf(page, 'Fields')).toHaveCount(0);

  sandbox.intercept(({ url }) => (METADATA.test(url) ? 'cut' : undefined));
  await link(page, 'Tables').click();
  await search(page).fill('number');
  await expect(page.getByRole('alert')).toContainText(/Fields were not searched.*cut off/);
  await expectFinished(page, 'search-cut-off');
  sandbox.intercept(undefined);
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(hits(page)).toHaveText([/^Orders::Number/]);
});

test('a table list that fails does not look empty', async ({ page, sandbox }) => {
  const body = JSON.stringify({ error: { code: '500', message: 'Out of order' } });
  sandbox.intercept(({ url }) => (url.endsWith('/Shop') ? { status: 500, body } : undefined));
  await openApp(page, '/db/Shop/tables');
  await expect(page.getByRole('alert')).toContainText('Out of order');
  sandbox.intercept(undefined);
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(hits(page)).toHaveCount(7);
});

test.describe('older', () => {
  test.use({ sandboxOptions: { profile: 'older' } });

  test('has no scripts, and no column for comments', async ({ page }) => {
    await openApp(page, '/db/Shop/tables?view=scripts');
    await expect(page.getByText('The server lists no scripts')).toBeVisible();
    await expect(page.getByText('Server version 22.0.4')).toBeVisible();
    await page.goto('./#/db/Shop/tables/Orders');
    await expect(page.getByRole('columnheader')).toHaveText(['Field', 'Type', 'Options', 'Field id']);
  });
});

test.describe('limited', () => {
  test.use({ sandboxOptions: { profile: 'limited' } });

  test('falls back to the whole document, once', async ({ page, sandbox }) => {
    await openApp(page, '/db/Shop/tables/Orders');
    await expect(page.getByRole('columnheader')).toHaveText(['Field', 'Type', 'Options']);
    await link(page, 'Customers').click();
    await expect(field(page, 'Phone #')).toBeVisible();
    await link(page, 'Tables').click();
    await search(page).fill('barcode');
    await expect(hits(page)).toHaveText([/^Products::Barcode/]);
    expect(asked(sandbox, METADATA)).toEqual([`${WHOLE}#Orders`, WHOLE]);
  });
});

test.describe('odd-host', () => {
  test.use({ sandboxOptions: { profile: 'odd-host' } });

  test('searches table by table when the whole document fails', async ({ page, sandbox }) => {
    await openApp(page, '/db/Shop/tables');
    await search(page).pressSequentially('photo');
    await expect(status(page, 'Fields were not searched')).toBeVisible();
    await expectFinished(page, 'search-refused');
    await page.getByRole('button', { name: 'Read table by table' }).click();
    await expect(hits(page)).toHaveText([/^Products::Photo.*Container/]);
    await search(page).fill('unit');
    await link(page, 'Order Lines::Unit price').click();
    await expect(field(page, 'Unit price')).toBeVisible();
    const documents = asked(sandbox, METADATA);
    expect(documents).toEqual([...new Set(documents)]);
  });
});

test.describe('a large file', () => {
  test.use({ sandboxOptions: { files: [generateLargeFile(1)] } });

  test('draws only the rows in view, and starts each search at the top', async ({ page }) => {
    await openApp(page, '/db/Large/tables');
    await expect(status(page, '400 tables')).toBeVisible();
    await page.getByRole('group', { name: 'Tables and fields' }).press('End');
    await expect(link(page, 'Work_Orders 400')).toBeVisible();
    expect(await hits(page).count()).toBeLessThan(40);

    await search(page).fill('id');
    await expect(status(page, 'the first 1,000 are listed')).toBeVisible();
    await expect(link(page, 'Wide')).toBeInViewport();
    await expectFinished(page, 'search-large');
    await link(page, 'Wide').click();
    await expect(status(page, '1,500 fields')).toBeVisible();
    expect(await rowsOf(page, 'Fields').count()).toBeLessThan(40);
  });

  test.describe('when the code for long tables arrives late', () => {
    let release = () => {};

    test.beforeEach(async ({ page }) => {
      release = await holdInPage(page, /assets\/row-window-/);
      // React may wait between rendering late code and showing it. With this clock stopped, it always does.
      await page.addInitScript(() => (performance.now = () => 0));
      await openApp(page, '/db/Large/tables');
      await link(page, 'Wide').focus();
    });

    test('the focus stays on its row', async ({ page }) => {
      const early = await hits(page).count();
      release();
      await expect(hits(page)).not.toHaveCount(early);
      await expect(link(page, 'Wide')).toBeFocused();
    });

    test('a user who is scrolling is never thrown back', async ({ page }) => {
      const setbacks = page.getByRole('group', { name: 'Tables and fields' }).evaluate(async (scroller) => {
        const found: number[] = [];
        // One step in every frame, until the first row has gone: the late code has then taken over.
        for (let top = 1_000; scroller.querySelector('[aria-rowindex="2"]'); top += 10) {
          scroller.scrollTop = top;
          await new Promise(requestAnimationFrame);
          if (scroller.scrollTop < top) found.push(top - scroller.scrollTop);
        }
        return found;
      });
      await expect(link(page, 'Wide')).not.toBeInViewport();
      release();
      expect(await setbacks).toEqual([]);
    });
  });
});

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { changeSql, selectRows } from '../src/testing/sql-clients.ts';
import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { fact, rowsOf } from './support/browse.ts';
import { expect, test as withoutMirror } from './support/relay.ts';

const test = withoutMirror.extend<{ mirrorFile: string }>({
  mirrorFile: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
    await use(join(folder, 'warehouse.db'));
    rmSync(folder, { recursive: true, force: true });
  },
  relayOptions: ({ mirrorFile }, use) => use({ mirrors: new Map([['warehouse', mirrorFile]]) }),
});

async function startMirrorWebhook(page: Page) {
  await openApp(page, '/db/Shop/webhooks/new');
  await page.getByRole('radio', { name: 'Through the relay' }).check();
  await page.getByLabel('Table', { exact: true }).selectOption('Orders');
  await page.getByRole('radio', { name: 'A SQL table' }).check();
}

test('the columns show before saving, and Verify reports a difference and mends it', async ({
  page,
  sandbox,
  mirrorFile,
}) => {
  sandbox.file('Shop').update('Orders', 3, { 'Total due': 'on request' });
  await changeSql(mirrorFile, 'create table mine (a text)');
  await startMirrorWebhook(page);
  await page.getByLabel('SQL table', { exact: true }).fill('mine');
  await expect(page.getByText('that the mirror did not create')).toBeVisible();
  await page.getByLabel('SQL table', { exact: true }).fill('');
  await expect(rowsOf(page, 'Columns').filter({ hasText: 'Total due' })).toContainText('total_due');
  await page.getByLabel('Name', { exact: true }).fill('Orders to SQL');
  await expectFinished(page, 'mirror-editor');
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'Orders to SQL')).toBeVisible();
  await expect(fact(page, 'Rows')).toContainText(String(sandbox.file('Shop').rowIds('Orders').length));
  await expect(fact(page, 'Raw values')).toContainText('1 · in total_due');

  const first = () => selectRows(mirrorFile, 'select _rowid, status from orders order by 1 limit 2');
  const before = await first();
  await changeSql(
    mirrorFile,
    "update orders set status = 'Wrong' where _rowid = 1; update orders set _rowid = 9000 where _rowid = 2",
  );
  await button(page, 'Verify').click();
  await expect(page.getByText('Differs from FileMaker: 1 changed, 1 missing, 1 extra.')).toBeVisible();
  await expect(rowsOf(page, 'Differences')).toContainText(['Differs in status', 'Missing from SQL', 'Only in SQL']);
  await expect(page.getByText('the SQL table is not equal to FileMaker’s')).toBeVisible();
  await expectFinished(page, 'mirror-differs');
  await button(page, 'Mend 3 rows').click();
  await expect.poll(first).toEqual(before);
  await button(page, 'Verify').click();
  await expect(page.getByText('Equal to FileMaker')).toBeVisible();

  await link(page, 'Edit').click();
  await expect(rowsOf(page, 'Columns').first()).toBeVisible();
  await expect(page.getByLabel('SQL table', { exact: true })).toHaveValue('orders');
  await expect(page.getByText('An earlier mirror left this table')).toBeHidden();
  expect(await page.content()).not.toContain('warehouse.db');
});

test('a fill shows how far it is', async ({ page, api, addRelayed, sandbox }) => {
  const total = sandbox.file('Shop').rowIds('Orders').length;
  await addRelayed();
  await api.setPaused('orders', true);
  await api.update({ key: 'orders', table: 'Orders', to: { mirror: 'warehouse', table: 'orders' } });
  await expect.poll(async () => (await api.get('orders')).pending).toBeGreaterThanOrEqual(total);
  await openApp(page, '/db/Shop/webhooks/relayed/orders');
  await expect(fact(page, 'Fill')).toContainText(`0 of ${total} records written`);
  await expectFinished(page, 'mirror-fill');
  await button(page, 'Resume').click();
  await expect(page.getByRole('progressbar', { name: 'Fill' })).toBeHidden();
  await expect(fact(page, 'Rows')).toContainText(String(total));
});

withoutMirror('a relay without a mirror says how to give it one', async ({ page }) => {
  await startMirrorWebhook(page);
  await button(page, 'Create webhook').click();
  await expect(page.getByRole('alert')).toContainText('--mirror warehouse=shop.db');
  await expectFinished(page, 'mirror-none');
});

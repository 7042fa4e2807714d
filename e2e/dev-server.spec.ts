import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../src/testing/http.ts';
import { runMainJob } from './main-job.ts';
import { test } from './support/checkout.ts';
import { expect } from './support/fixtures.ts';

test.describe.configure({ timeout: 180_000 });

test('npm start offers its own sandbox in one click', async ({ page, checkout, start }) => {
  const port = await freePort();
  const vite = start('npm', ['start', '--', '--port', String(port)], checkout);
  await page.goto(await vite.printed(new RegExp(`http://localhost:${port}/`)));
  await page.getByRole('button', { name: 'Try the sandbox' }).click();
  await expect(page.getByRole('link', { name: 'Shop' }).first()).toBeVisible();
});

test('with FM_SERVER, the main job runs against that server', async ({ page, sandbox, receiver, checkout, start }) => {
  writeFileSync(join(checkout, '.env'), `FM_SERVER=${sandbox.url}\n`);
  const vite = start('npm', ['start', '--', '--port', String(await freePort())], checkout);
  const url = await vite.printed(/http:\/\/localhost:\d+\//);
  await page.goto(url);
  await expect(page.getByLabel('Server', { exact: true })).not.toBeEditable();
  await expect(page.getByRole('button', { name: 'Try the sandbox' })).toBeHidden();
  await runMainJob(page, { receiver, sandbox, database: 'Shop', table: 'Orders', field: 'Total due' });
  expect(page.url()).toContain(url);
});

test('npm start names a bad setting, and stops', async ({ checkout, start }) => {
  writeFileSync(join(checkout, '.env'), 'FM_SERVER=http://fms.example.com\n');
  const { code, stderr } = await start('npm', ['start', '--', '--port', '0'], checkout).finished;
  expect(code).toBe(1);
  expect(stderr).toContain('FM_SERVER: FileMaker’s OData API is served over https only');
});

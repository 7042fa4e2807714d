import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runMainJob } from './main-job.ts';
import { test } from './support/checkout.ts';
import { expect } from './support/fixtures.ts';
import { installGlobally, makeRepository, packTarball } from './support/install-package.ts';

const appUrl = /Manager: (\S+)\n/;

test.describe.configure({ timeout: 600_000 });

test('the packed package runs the main job outside the checkout', async ({
  page,
  sandbox,
  receiver,
  folder,
  checkout,
  start,
}) => {
  const command = await installGlobally(folder, await packTarball(checkout));
  rmSync(checkout, { recursive: true });
  const installed = join(folder, 'global/lib/node_modules/fm-webhook-manager');
  expect(['nginx/site.conf', 'src', 'node_modules/vite'].filter((path) => existsSync(join(installed, path)))).toEqual([
    'nginx/site.conf',
  ]);

  writeFileSync(join(folder, 'fms.pem'), sandbox.certificate);
  const server = start(command, ['serve', '--server', sandbox.url, '--ca', 'fms.pem', '--port', '0']);
  const url = await server.printed(appUrl);
  await page.goto(url);
  await expect(page.getByLabel('Server', { exact: true })).not.toBeEditable();
  await runMainJob(page, { receiver, sandbox, database: 'Shop', table: 'Orders', field: 'Total due' });
  expect(page.url()).toContain(url);

  const { port } = new URL(url);
  expect(await start(command, ['--port', port]).finished).toEqual({
    code: 1,
    stdout: '',
    stderr: `fm-webhooks: Port ${port} is already in use. Stop what is using it, or choose another port.\n`,
  });
  // The page is still open, so this stop has live connections to close. The whole output shows that no call is logged.
  expect(await server.interrupt()).toEqual({
    code: 0,
    stdout: `FileMaker Webhook Manager: ${url}\nFileMaker Server: ${sandbox.url}\nPress Ctrl-C to stop.\n`,
    stderr: '',
  });
});

test('installed from a git URL, the command serves the app and its sandbox', async ({
  page,
  folder,
  checkout,
  start,
}) => {
  const server = start(await installGlobally(folder, await makeRepository(checkout)), ['--port', '0']);
  await page.goto(await server.printed(appUrl));
  await page.getByRole('button', { name: 'Try the sandbox' }).click();
  await expect(page.getByRole('link', { name: 'Shop' }).first()).toBeVisible();
  expect(await server.interrupt()).toMatchObject({ code: 0, stderr: '' });
});

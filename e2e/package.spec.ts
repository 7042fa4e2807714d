import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import type { Sandbox } from '../src/sandbox/sandbox.ts';
import { postgresFolder, startPostgres } from '../src/testing/postgres.ts';
import { adminLogin } from '../src/testing/relay.ts';
import { selectRows } from '../src/testing/sql-clients.ts';
import { RelayClient } from '../src/webhooks/relayed/client.ts';
import { runMainJob } from './main-job.ts';
import { link } from './support/app.ts';
import { test, type Start } from './support/checkout.ts';
import { expect } from './support/fixtures.ts';
import { installGlobally, makeRepository, packTarball } from './support/install-package.ts';

type Command = (...parameters: string[]) => ReturnType<Start>;

const appUrl = /Manager: (\S+)\n/;
const freePorts = ['--port', '0', '--doorbell-port', '0'];
/** What only the watcher, the relay or the mirror needs. */
const heavyLibraries = ['any-ascii', 'kysely', 'libsql', 'nodemailer', 'pg', 'prom-client', 'standardwebhooks'];

test.describe.configure({ timeout: 600_000 });

/** Writes the sandbox's certificate to `folder`, and gives the flags that connect to its Shop file. */
function shopFlags(sandbox: Sandbox, folder: string) {
  writeFileSync(join(folder, 'fms.pem'), sandbox.certificate);
  return [
    '--server',
    sandbox.url,
    '--ca',
    'fms.pem',
    '--database',
    'Shop',
    '--username',
    'admin',
    '--password',
    'admin',
  ];
}

async function expectWatchRuns(command: Command, flags: string[]) {
  const watcher = command('watch', ...flags, '--metrics-port', '0');
  const url = await watcher.printed(/Metrics: (\S+)\n/);
  await expect.poll(async () => (await fetch(url)).text()).toMatch(/^fm_webhooks_webhook_healthy\{database="Shop"/m);
  expect(await watcher.interrupt()).toMatchObject({ code: 0 });
}

async function expectMirrorRuns(command: Command, flags: string[], sandbox: Sandbox, to: string) {
  expect(await command('mirror', 'Orders', ...flags, '--to', to).finished).toMatchObject({ code: 0 });
  expect(await selectRows(to, 'select count(*) as n from orders')).toEqual([
    { n: sandbox.file('Shop').rowIds('Orders').length },
  ]);
}

/** Without a server the relay starts a sandbox, and a webhook that delivers to its own inbox. */
async function expectRelayDemoRuns(command: Command, page: Page) {
  const relay = command('relay', ...freePorts);
  await page.goto(`${await relay.printed(appUrl)}#/db/Shop/webhooks`);
  await page.getByRole('button', { name: 'Try the sandbox' }).click();
  await expect(link(page, 'Open orders to the inbox')).toBeVisible();
  await link(page, /^Inbox/).click();
  await expect(page.getByText('/relayed').first()).toBeVisible();
  expect(await relay.interrupt()).toMatchObject({ code: 0 });
}

async function expectPostgresWorks(command: Command, flags: string[], sandbox: Sandbox) {
  const postgres = await startPostgres();
  try {
    const [store, mirror] = [await postgres.createDatabase(), await postgres.createDatabase()];
    const relay = command(
      'relay',
      ...flags,
      '--port',
      '0',
      '--no-doorbell',
      '--store',
      store,
      '--mirror',
      `dw=${mirror}`,
    );
    await expectMirrorRuns(command, flags, sandbox, mirror);
    const api = new RelayClient({ base: await relay.printed(appUrl), credentials: () => adminLogin });
    await api.create({ key: 'copy', table: 'Orders', to: { mirror: 'dw', table: 'copy' } });
    await expect
      .poll(() => selectRows(mirror, 'select count(*) as n from copy').catch(() => []))
      .toEqual([{ n: sandbox.file('Shop').rowIds('Orders').length }]);
    expect(await relay.interrupt()).toMatchObject({ code: 0 });
  } finally {
    await postgres.close();
  }
}

test('the packed package runs outside the checkout, also without the SQLite binary', async ({
  page,
  sandbox,
  receiver,
  folder,
  checkout,
  start,
}) => {
  const program = await installGlobally(folder, await packTarball(checkout));
  const command: Command = (...parameters) => start(program, parameters);
  const flags = shopFlags(sandbox, folder);
  rmSync(checkout, { recursive: true });
  const installed = join(folder, 'global/lib/node_modules/fm-webhook-manager');
  const libraries = join(installed, 'node_modules');
  expect(['nginx/site.conf', 'src', 'node_modules/vite'].filter((path) => existsSync(join(installed, path)))).toEqual([
    'nginx/site.conf',
  ]);

  await test.step('relay and mirror run on SQLite', () =>
    Promise.all([
      expectRelayDemoRuns(command, page),
      expectMirrorRuns(command, flags, sandbox, join(folder, 'mirror.db')),
    ]));

  await test.step('without its binary, SQLite is refused and the rest runs', async () => {
    rmSync(join(libraries, '@libsql'), { recursive: true });
    const before = readdirSync(folder);
    const refusal = {
      code: 1,
      stderr: expect.stringMatching(
        /^fm-webhooks: .*SQLite's binary is missing .* Use a postgres:\/\/ URL instead\.\n$/,
      ),
    };
    const [relay, mirror] = await Promise.all([
      command('relay', ...flags, ...freePorts).finished,
      command('mirror', 'Orders', ...flags, '--to', 'other.db').finished,
      expectWatchRuns(command, flags),
      postgresFolder && expectPostgresWorks(command, flags, sandbox),
    ]);
    expect({ relay, mirror }).toMatchObject({ relay: refusal, mirror: refusal });
    expect(readdirSync(folder)).toEqual(before);
  });

  await test.step('--help and serve need none of the heavy libraries', async () => {
    for (const name of [...heavyLibraries, 'selfsigned']) rmSync(join(libraries, name), { recursive: true });
    const server = command('serve', '--server', sandbox.url, '--ca', 'fms.pem', '--port', '0');
    expect(await command('--help').finished).toMatchObject({ code: 0, stdout: expect.stringContaining('mirror') });
    const url = await server.printed(appUrl);
    await page.goto(url);
    await expect(page.getByLabel('Server', { exact: true })).not.toBeEditable();
    await runMainJob(page, { receiver, sandbox, database: 'Shop', table: 'Orders', field: 'Total due' });
    expect(page.url()).toContain(url);

    const { port } = new URL(url);
    expect(await command('serve', '--server', sandbox.url, '--port', port).finished).toEqual({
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
});

test('installed from a git URL, serve, watch, relay and mirror run', async ({
  page,
  sandbox,
  folder,
  checkout,
  start,
}) => {
  const program = await installGlobally(folder, await makeRepository(checkout));
  const command: Command = (...parameters) => start(program, parameters);
  const flags = shopFlags(sandbox, folder);
  await Promise.all([
    expectWatchRuns(command, flags),
    expectRelayDemoRuns(command, page),
    expectMirrorRuns(command, flags, sandbox, join(folder, 'mirror.db')),
  ]);

  for (const name of heavyLibraries) {
    rmSync(join(folder, 'global/lib/node_modules/fm-webhook-manager/node_modules', name), { recursive: true });
  }
  const server = command('--port', '0');
  await page.goto(await server.printed(appUrl));
  await page.getByRole('button', { name: 'Try the sandbox' }).click();
  await expect(page.getByRole('link', { name: 'Shop' }).first()).toBeVisible();
  expect(await server.interrupt()).toMatchObject({ code: 0, stderr: '' });
});

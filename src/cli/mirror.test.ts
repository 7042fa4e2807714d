import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { mirrorScene } from '../testing/mirror-scene.ts';
import { engines } from '../testing/postgres.ts';
import { startCommand } from '../testing/process.ts';
import { startRelayCommand } from '../testing/relay-command.ts';
import { eventually, itemsTable } from '../testing/relay-scene.ts';
import { selectRows } from '../testing/sql-clients.ts';

const startMirror = (server: string, address: string, parameters: string[]) =>
  startCommand(['mirror', ...parameters], {
    env: { FM_SERVER: server, FM_DATABASE: 'Stock', FM_USERNAME: 'admin', FM_PASSWORD: 'admin', FM_MIRROR_TO: address },
  });
const readsFrom = (rowId: number) => (url: string) => url.includes('Note') && url.includes(`ge%20${rowId}%20`);

test('the command mirrors several tables, and its exit code tells whether all are equal', async () => {
  const { sandbox, address, file, select } = await mirrorScene('sqlite', [
    itemsTable(120),
    { ...itemsTable(1), name: 'Order Lines' },
  ]);
  const mirror = (...parameters: string[]) => startMirror(sandbox.url, address, parameters).finished;

  file.update('Order Lines', 1, { Amount: 'a few' });
  const first = await mirror('Items', 'Nope', 'Order Lines');
  expect(first).toMatchObject({ code: 1, stderr: expect.stringContaining('Nope: The file has no table named Nope') });
  expect(first.stdout).toContain('Items -> items: 120 rows, 120 written, 0 deleted.');
  expect(first.stdout).toContain('1 value is kept raw in _fm_mirror_raw, of amount.');
  expect(await select('select name from order_lines')).toEqual([{ name: 'Item 1' }]);

  file.removeAll('Items');
  const [verified, held, misspelt] = await Promise.all([
    mirror('Items', '--verify'),
    mirror('Items'),
    mirror('Items', '--to', 'mysql://me:hunter2@db/dw'),
  ]);
  expect(verified).toMatchObject({ code: 1, stdout: expect.stringContaining('Differs from FileMaker: 120 extra.') });
  expect(held).toMatchObject({ code: 1, stderr: expect.stringContaining('--allow-deletions') });
  expect(misspelt).toMatchObject({ code: 2, stderr: expect.not.stringContaining('hunter2') });

  const allowed = await mirror('Items', '--allow-deletions', '--json');
  expect([allowed.code, JSON.parse(allowed.stdout)]).toMatchObject([
    0,
    { tables: [{ rows: 0, deleted: 120, problems: [] }] },
  ]);
});

test.for(engines)('Ctrl-C ends a fill that FileMaker leaves waiting, and the next run goes on: %s', async (engine) => {
  const { sandbox, address, select } = await mirrorScene(engine, [itemsTable(2100)]);
  const count = () => select('select count(*) as n from items').catch(() => []);
  sandbox.intercept(({ url }) => (readsFrom(2001)(url) ? 'hang' : undefined));
  const first = startMirror(sandbox.url, address, ['Items']);
  onTestFinished(async () => {
    await first.interrupt('SIGKILL');
  });
  await eventually(count).toEqual([{ n: 2000 }]);
  expect(await first.interrupt()).toMatchObject({ code: 1, stderr: expect.stringContaining('Items: Stopped.') });

  sandbox.intercept(() => undefined);
  const second = await startMirror(sandbox.url, address, ['Items']).finished;
  expect(second).toMatchObject({ code: 0, stdout: expect.stringContaining('2,100 rows, 100 written') });
  expect(await count()).toEqual([{ n: 2100 }]);
});

test('a relay takes mirrors from its environment or flags, and resumes a fill after it is killed', async () => {
  const { sandbox, address } = await mirrorScene('sqlite', [itemsTable(2100)]);
  const start = async (flags: string[], env = {}) => {
    const relay = await startRelayCommand(sandbox.url, 'Stock', ['--no-doorbell', ...flags], {
      cwd: dirname(address),
      env,
    });
    onTestFinished(async () => {
      await relay.interrupt('SIGKILL');
    });
    return relay;
  };
  const path = join(dirname(address), 'warehouse.db');
  const count = () => selectRows(path, 'select count(*) as n from items').catch(() => []);
  sandbox.intercept(({ url }) => (readsFrom(2001)(url) ? { status: 502 } : undefined));
  const first = await start([], { FM_RELAY_MIRRORS: 'warehouse=warehouse.db;spare=spare.db' });
  expect((await first.api.status()).mirrors).toEqual(['warehouse', 'spare']);
  // The answer waits for the end of the fill.
  void first.api.create({ key: 'items', table: 'Items', to: { mirror: 'warehouse', table: 'items' } }).catch(() => {});
  await eventually(
    async () => (await first.api.get('items').catch(() => undefined))?.sending.lastDeliveredAt,
  ).toBeTruthy();
  await first.interrupt('SIGKILL');

  const urls: string[] = [];
  sandbox.intercept(({ url }) => void urls.push(url));
  const second = await start(['--mirror', 'other=other.db', '--mirror', `warehouse=${path}`]);
  expect((await second.api.status()).mirrors).toEqual(['other', 'warehouse']);
  await eventually(count).toEqual([{ n: 2100 }]);
  expect([urls.some(readsFrom(1)), urls.some(readsFrom(2001))]).toEqual([false, true]);
});

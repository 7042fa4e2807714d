import { expect, test } from 'vitest';
import { mirrorScene } from '../testing/mirror-scene.ts';
import { startCommand } from '../testing/process.ts';
import { itemsTable } from '../testing/relay-scene.ts';

test('the command mirrors several tables, and its exit code tells whether all are equal', async () => {
  const { sandbox, address, file, select } = await mirrorScene('sqlite', [
    itemsTable(120),
    { ...itemsTable(1), name: 'Order Lines' },
  ]);
  const env = {
    FM_SERVER: sandbox.url,
    FM_DATABASE: 'Stock',
    FM_USERNAME: 'admin',
    FM_PASSWORD: 'admin',
    FM_MIRROR_TO: address,
  };
  const mirror = (...parameters: string[]) => startCommand(['mirror', ...parameters], { env }).finished;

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

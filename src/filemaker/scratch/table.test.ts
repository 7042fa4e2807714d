import { expect, test } from 'vitest';
import { clientOf, connect } from '../../testing/connect.ts';
import { SCRATCH_PREFIX } from './name.ts';
import { ScratchTable } from './table.ts';

const name = `${SCRATCH_PREFIX}0123456789ab`;

test.each(['Orders', `${SCRATCH_PREFIX}Notes`, `${name}/x`])('it refuses the table %s', (other) => {
  expect(() => new ScratchTable({}, other)).toThrow('never written to');
});

test.each(['newer', 'odd-host', 'quiet'])('on %s, a batch works and gives the error of a part', async (profile) => {
  const { sandbox } = await connect({ profile });
  const login = { mode: 'account', account: 'gestion', password: 'crème brûlée' };
  const table = new ScratchTable(clientOf(sandbox, { credentials: () => login }).database('Équipe Café.fmp12'), name);
  await table.create([{ name: 'Code', type: 'varchar(40)', primary: true }]);
  await table.writeBatch([{ method: 'POST', values: { Code: 'a' } }]);
  const failing = table.writeBatch([
    { method: 'DELETE', key: 'a' },
    { method: 'DELETE', key: 'b' },
  ]);
  await expect(failing).rejects.toMatchObject({ kind: 'no-record' });
  expect(sandbox.file('Équipe Café').rowIds(name)).toEqual([1]);
});

import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { engines } from '../testing/postgres.ts';
import { eventually } from '../testing/relay-scene.ts';
import { scriptReply, scriptScene } from '../testing/script-scene.ts';
import { relaySource } from './alarms.ts';

/** The first call, and five that are watched. A loaded machine, whose calls vary in length, may need a few more. */
const FEW_CALLS = 10;

describe.for(engines)('on %s', (engine) => {
  test('a loop holds its record and alerts, across a restart, until a person releases it', async () => {
    const { file, script, api, create, health, relay, restart } = await scriptScene({ engine });
    const held = async () => (await api.get('items')).heldRecords?.rowIds.toSorted((a, b) => a - b);
    script.steps = ({ data }) =>
      data.rowId <= 2 ? file.update('Items', data.rowId, { Name: `Run ${script.calls.length}` }) : undefined;
    await create();
    file.update('Items', 1, { Amount: 10 });
    file.update('Items', 2, { Amount: 10 });
    await eventually(held).toEqual([1, 2]);
    const calls = script.callsFor(1).length;
    expect(calls).toBeLessThanOrEqual(FEW_CALLS);

    await restart();
    file.update('Items', 1, { Amount: 11 });
    await api.sendRows('items', [1]);
    await eventually(async () => (await api.get('items')).pending).toBeGreaterThan(2);
    file.update('Items', 3, { Amount: 12 });
    await eventually(() => script.callsFor(3)).toHaveLength(1);
    await eventually(async () => (await api.get('items')).pendingSince).toBeNull();
    expect(script.callsFor(1)).toHaveLength(calls);
    expect(await health()).toMatchObject({ state: 'held', findings: [{ kind: 'loop' }] });
    expect(await relaySource(relay(), { stallAfter: 0 }).problems()).toContainEqual(
      expect.objectContaining({ id: 'loop/items', cause: expect.stringMatching(/ROWID (1, 2|2, 1)\./) }),
    );
    await expect(api.delete('items')).rejects.toThrow('undelivered events');

    script.steps = () => undefined;
    await api.release('items', 1);
    await eventually(() => script.callsFor(1).at(-1)?.event.data.record.Amount).toBe(11);
    expect(await held()).toEqual([2]);
    await api.release('items');
    await eventually(health).toEqual({ state: 'healthy', findings: [] });
  });
});

test('the demo’s script is caught with sweeps alone', async () => {
  const { file, script, api, create } = await scriptScene({ relay: { doorbell: false, sweepEvery: 0.05 } });
  file.data.scriptActions = { OnItem: { stamps: 'Name' } };
  await create();
  file.update('Items', 1, { Amount: 10 });
  await eventually(async () => (await api.get('items')).heldRecords?.rowIds).toEqual([1]);
  expect(script.calls.length).toBeLessThanOrEqual(FEW_CALLS);
});

test('a script that edits and then fails is caught, as is one that moves its record in and out of the filter', async () => {
  const { file, script, api, create } = await scriptScene();
  script.steps = ({ type, data: { rowId } }) => {
    if (rowId === 2) return file.update('Items', 2, { Amount: type === 'record.deleted' ? 1 : 0 });
    file.update('Items', 1, { Name: `Failure ${script.calls.length}` });
    return scriptReply(5);
  };
  await create({ filter: '"Amount" gt 0' });
  for (const rowId of [1, 2]) file.update('Items', rowId, { Amount: 10 });
  await eventually(async () => (await api.get('items')).heldRecords?.count).toBe(2);
  expect(script.calls.length).toBeLessThanOrEqual(2 * FEW_CALLS);
});

test('two scripts that both loop on one record are both caught', async () => {
  const { file, script, api, create } = await scriptScene({ relay: { timings: { loopRest: 60 } } });
  script.steps = ({ data }) => file.update('Items', data.rowId, { Name: `Run ${script.calls.length}` });
  await create();
  await create({ key: 'second' });
  file.update('Items', 1, { Amount: 10 });
  await eventually(async () => (await api.status()).webhooks.map(({ heldRecords }) => heldRecords?.count)).toEqual([
    1, 1,
  ]);
});

test('a script that edits once, sets the same value, or moves through a few states is no loop', async () => {
  const { file, script, api, create, health } = await scriptScene();
  script.steps = ({ data: { rowId, record } }) => {
    if (rowId === 1 && record.Name !== 'Seen') file.update('Items', 1, { Name: 'Seen' });
    if (rowId === 2) file.update('Items', 2, { Name: 'Seen' });
    if (rowId === 3 && record.Amount < 14) file.update('Items', 3, { Amount: record.Amount + 1 });
  };
  await create();
  for (const rowId of [1, 2, 3]) file.update('Items', rowId, { Amount: 10 });
  await eventually(() => [1, 2, 3].map((rowId) => script.callsFor(rowId).length)).toEqual([2, 2, 5]);
  await eventually(health).toMatchObject({ state: 'healthy' });
  expect((await api.get('items')).heldRecords).toBeNull();
});

test('a script that edits only other fields works off a backlog of one record', async () => {
  const { file, script, api, create, health } = await scriptScene();
  file.data.scriptActions = { OnItem: { stamps: 'Note' } };
  await create();
  await api.setPaused('items', true);
  for (let edit = 1; edit <= 12; edit += 1) {
    file.update('Items', 1, { Amount: 100 + edit });
    await eventually(async () => (await api.get('items')).pending).toBe(edit);
  }
  await api.setPaused('items', false);
  await eventually(health).toMatchObject({ state: 'healthy' });
  expect(script.calls).toHaveLength(12);
});

test('a record that others edit during every call flows, to its last value', async () => {
  const { file, script, api, create, health } = await scriptScene();
  let amount = 100;
  script.steps = () => pause(40);
  await create();
  const editing = setInterval(() => file.update('Items', 1, { Amount: ++amount }), 25);
  onTestFinished(() => clearInterval(editing));
  await eventually(() => script.calls.length).toBeGreaterThan(40);
  clearInterval(editing);
  script.steps = () => undefined;
  await eventually(() => script.calls.at(-1)?.event.data.record.Amount).toBe(amount);
  await eventually(health).toMatchObject({ state: 'healthy' });
  expect((await api.get('items')).heldRecords).toBeNull();
});

import { describe, expect, it, vi } from 'vitest';
import { Client } from '../../filemaker/client.ts';
import { parseMetadataStream } from '../../filemaker/metadata/parse.ts';
import { httpsFetch } from '../../node/https-fetch.ts';
import { eventually, relayScene } from '../../testing/relay-scene.ts';
import { adminLogin } from '../../testing/relay.ts';
import { proposeRepair } from '../check/schema-check.ts';
import { movedCopyOf, moveDifferences, planMove } from './move-plan.ts';
import { moveToRelay } from './move.ts';

const identity = { 'X-Webhook-Name': 'Stock%20feed', 'X-Webhook-Key': 'wh_0123456789abcdef' };

async function moveScene(changes = {}, options = {}) {
  const scene = await relayScene(options);
  const { sandbox, file, receiver, api } = scene;
  const connection = { origin: sandbox.url, credentials: () => adminLogin, fetch: httpsFetch(sandbox.certificate) };
  const database = new Client(connection, parseMetadataStream).database('Stock');
  const headers = { ...identity, Authorization: 'Bearer swordfish' };
  const id = file.addWebhook({ tableName: 'Items', webhook: receiver.url, select: '"id",Name', headers, ...changes });
  const listed = async () => (await database.webhooks.list()).webhooks;
  const direct = (await listed())[0];
  const plan = async () => {
    const { spec } = proposeRepair(direct, (await database.schema.table('Items'))!);
    const relayed = (await api.status()).webhooks.map(({ definition }) => definition);
    return planMove(direct, spec, { direct: await listed(), relayed });
  };
  return {
    ...scene,
    id,
    direct,
    plan,
    move: async (more = {}) =>
      moveToRelay(database, api, direct, (await plan()).definition, { mayDrop: () => false, pollMs: 10, ...more }),
    hasDirect: async () => (await listed()).some((webhook) => webhook.url === direct.url),
    /** The names that the receiver accepted, from either sender. */
    names: () => receiver.accepted.flatMap(({ event }): string[] => event.value.map(({ Name }) => Name)).sort(),
  };
}

describe('moving a webhook to the relay', () => {
  it('keeps the payload, name, key and headers, and sends no existing record', async () => {
    const { file, receiver, move, hasDirect, plan, names } = await moveScene({ select: 'ROWID,"id",Name' });
    file.update('Items', 1, { Name: 'Before' });
    await eventually(() => file.webhooks()[0].queue.length === 0 && names()).toEqual(['Before']);
    expect((await plan()).changes).toEqual([]);
    expect(await move()).toEqual({ isFinished: true, handedOver: 0, dropped: [] });
    expect(await hasDirect()).toBe(false);

    file.update('Items', 1, { Name: 'After' });
    await eventually(names).toEqual(['After', 'Before']);
    const [before, after] = receiver.accepted;
    expect(after.event.value).toEqual([{ ...before.event.value[0], Name: 'After' }]);
    for (const name of ['x-webhook-name', 'x-webhook-key', 'authorization'])
      expect(after.headers[name]).toBe(before.headers[name]);
    expect(after.headers['webhook-signature']).toMatch(/^v1,/);
  });

  it('loses no change made at any step, though the direct webhook delivers none', async () => {
    const { file, sandbox, api, id, move, names } = await moveScene({}, { relay: { timings: { firstSweep: 0 } } });
    file.setStalled(true, id);
    const made = new Set<string>();
    const change = (Name: string) => {
      if (!made.has(Name)) file.insert('Items', { id: 2000 + made.size, Name });
      made.add(Name);
    };
    change('queued');
    // The first sweep waits at its count, so it reads the next change as an existing record and sends nothing.
    let release;
    const released = new Promise<undefined>((resolve) => (release = resolve));
    sandbox.intercept(({ url }) => (url.includes('$count') ? released : undefined));
    const result = await move({
      onProgress: ({ step }) => {
        change(step);
        if (step === 'sweep') release(undefined);
      },
    });
    change('afterwards');
    expect(result.isFinished).toBe(true);
    await eventually(() => [...new Set(names())]).toEqual([
      'afterwards',
      'create',
      'delete',
      'hand-over',
      'queued',
      'sweep',
    ]);
    expect((await api.status()).webhooks).toHaveLength(1);
  });

  it('repairs a frozen select, and delivers its queue once', async () => {
    const { file, move, plan, names } = await moveScene({ select: 'id,Name' });
    for (const row of [1, 2, 3]) file.update('Items', row, { Name: `Stuck ${row}` });
    expect((await plan()).changes).toEqual([{ label: 'Fields', before: 'id, "Name"', after: '"id", "Name"' }]);
    expect(await move()).toMatchObject({ isFinished: true, handedOver: 3 });
    await eventually(names).toEqual(['Stuck 1', 'Stuck 2', 'Stuck 3']);
  });

  it('asks before dropping queued deletions, again for new ones, and keeps both webhooks on a no', async () => {
    const { file, id, move, hasDirect, plan, names } = await moveScene();
    file.setStalled(true, id);
    file.update('Items', 1, { Name: 'Kept' });
    file.remove('Items', 2);
    expect(await move()).toMatchObject({ isFinished: false, dropped: [] });
    expect(await hasDirect()).toBe(true);
    expect((await plan()).isResumed).toBe(true);
    await eventually(names).toEqual(['Kept']);

    const asked: number[][] = [];
    const mayDrop = (leftovers) => {
      if (asked.push(leftovers.map(({ rowId }) => rowId)) === 1) file.remove('Items', 3);
      return true;
    };
    const { dropped } = await move({ mayDrop });
    expect(asked).toEqual([[2], [2, 3]]);
    expect(dropped.map(({ operation }) => operation)).toEqual(['DELETE', 'DELETE']);
    expect(await hasDirect()).toBe(false);
  });

  it.each([
    ['has a key', identity],
    ['has none', {}],
  ])('finishes an interrupted move of a webhook that %s', async (_, headers) => {
    const { file, api, id, move, hasDirect, names } = await moveScene({ headers });
    file.setStalled(true, id);
    file.update('Items', 4, { Name: 'Queued' });
    vi.spyOn(api, 'sendRows').mockRejectedValueOnce(new Error('The network is gone.'));
    await expect(move()).rejects.toThrow('The network is gone.');
    expect([await hasDirect(), names()]).toEqual([true, []]);

    expect(await move()).toMatchObject({ isFinished: true, handedOver: 1 });
    await eventually(names).toEqual(['Queued']);
    expect((await api.status()).webhooks).toHaveLength(1);
  });

  it('keeps the direct webhook if the move is stopped, or the relayed one is paused', async () => {
    const { api, move, hasDirect } = await moveScene();
    const stop = new AbortController();
    const onProgress = ({ step }) => step === 'hand-over' && stop.abort();
    await expect(move({ signal: stop.signal, onProgress })).rejects.toMatchObject({ kind: 'cancelled' });
    await api.setPaused(identity['X-Webhook-Key'], true);
    await expect(move()).rejects.toThrow('paused');
    expect(await hasDirect()).toBe(true);
  });

  it('leaves alone another webhook that took the id meanwhile', async () => {
    const { file, id, receiver, move } = await moveScene();
    const onProgress = ({ step }) => {
      if (step !== 'delete') return;
      file.deleteWebhook(id);
      file.addWebhook({ tableName: 'Items', webhook: `${receiver.url}/other` });
    };
    await expect(move({ onProgress })).rejects.toMatchObject({ kind: 'conflict' });
    expect(JSON.stringify(file.webhooks())).toContain('/other');
  });

  it('takes another key if the relay has this one, and the receiver still gets the old', async () => {
    const { file, receiver, api, create, direct, move, plan } = await moveScene();
    await create({ key: identity['X-Webhook-Key'], filter: 'Amount gt 99' });
    const { definition } = await plan();
    expect(moveDifferences(direct, definition).particular).toContainEqual(expect.stringContaining(definition.key));
    await move();
    file.update('Items', 1, { Name: 'Moved' });
    await eventually(() => receiver.accepted).toMatchObject([
      { path: '/', headers: { 'x-webhook-key': identity['X-Webhook-Key'] } },
    ]);
    expect((await api.get(identity['X-Webhook-Key'])).definition.filter).toBe('Amount gt 99');
  });
});

describe('planning a move', () => {
  const webhook = (changes = {}) => ({
    id: 1,
    alt: false,
    table: 'Items',
    url: 'https://erp.invalid/',
    select: '',
    filter: '',
    queue: [],
    headers: identity,
    notifySchemaChanges: false,
    maxFailedAttempts: 0,
    queryHeaders: {},
    ...changes,
  });
  const plan = (direct, others = []) => planMove(direct, direct, { direct: [direct, ...others], relayed: [] });

  it('names the options that are lost', () => {
    const direct = webhook({ maxFailedAttempts: 3, queryHeaders: { Prefer: 'fmodata.entity-ids' } });
    expect(moveDifferences(direct, plan(direct).definition).particular.join(' ')).toMatch(/field id.*3 attempts/);
    expect(moveDifferences(webhook(), plan(webhook()).definition).particular).toEqual([]);
  });

  it('keeps the title of a webhook that has no name', () => {
    expect(plan(webhook({ headers: {} }))).toMatchObject({ definition: { name: 'Webhook 1' }, changes: [] });
  });

  it('does not take a twin with the same key for the unfinished move of the other', () => {
    const [first, twin] = [webhook(), webhook({ id: 2, filter: 'Amount gt 1' })];
    const { definition } = plan(first, [twin]);
    expect([movedCopyOf(first, [definition]), movedCopyOf(twin, [definition])]).toEqual([definition, undefined]);
  });

  it('refuses a doorbell, and a header that the relay sets itself', () => {
    expect(() => plan(webhook({ headers: { 'X-Webhook-Doorbell': 'a' } }))).toThrow('doorbell');
    expect(() => plan(webhook({ headers: { 'webhook-id': '1' } }))).toThrow('set by the relay');
  });
});

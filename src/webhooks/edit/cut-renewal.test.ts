import { expect, test } from 'vitest';
import { clientOf } from '../../testing/connect.ts';
import { frozen, REPLACED, ROWS } from '../../testing/frozen-edit.ts';
import { unfinishedEdits } from '../definition/unfinished.ts';
import { matchEntries } from '../manifest/match.ts';
import { listWebhooks } from './manage.ts';
import { finishEdit } from './replace.ts';

/** An edit that lost its connection between adding a fresh new webhook and deleting the blocked one. */
async function cutOff() {
  const world = await frozen({ profile: 'contrary' });
  world.receiver.answerWith((_path, { value }) => (value.length > 75 ? 413 : 200));
  world.sandbox.intercept(({ url }) => (url.includes('Webhook.Delete') ? 'drop-before' : undefined));
  await expect(world.repair()).rejects.toThrow();
  world.sandbox.intercept(undefined);
  expect(world.file.webhooks()).toHaveLength(3);
  return { ...world, other: clientOf(world.sandbox).database('Shop') };
}

test('trying again finishes it', async () => {
  const { repair, received, queues } = await cutOff();
  await repair();
  expect([received(), queues()]).toEqual([ROWS, REPLACED]);
});

test.each([0, 1])('another browser finishes it from new webhook %i', async (index) => {
  const { other, confirmDrop, received, queues } = await cutOff();
  await finishEdit(other, unfinishedEdits(await listWebhooks(other))[index], { confirmDrop });
  expect([received(), queues()]).toEqual([ROWS, REPLACED]);
});

test('a file sees the three webhooks as one', async () => {
  const { other } = await cutOff();
  expect(matchEntries([], await listWebhooks(other)).unmatched).toMatchObject([{ old: { id: 1 } }]);
});

test('the spare webhook stays while only its queue holds a change', async () => {
  const { other, file, confirmDrop } = await cutOff();
  file.enqueue(file.webhook(2), { operation: 'UPDATE', rowIDs: [300] });
  const edit = unfinishedEdits(await listWebhooks(other)).find(({ successor }) => successor.id === 3);
  await expect(finishEdit(other, edit, { confirmDrop })).rejects.toMatchObject({ kind: 'conflict' });
  expect(file.webhooks()).toHaveLength(3);
});

import { expect, test } from 'vitest';
import { frozen, ROWS } from '../../testing/frozen-edit.ts';
import { refusing, upTo } from '../../testing/stuck.ts';

test('progress that version 1 stored is used only while the queue starts as it did', async () => {
  const { file, receiver, repair, received } = await frozen();
  let saved;
  const progressStore = () => ({ read: () => saved, write: (next) => (saved = next) });
  receiver.answerWith(() => (receiver.deliveries.length % 2 === 0 ? 200 : 429));
  await repair({ progressStore });
  expect(saved).toEqual({ version: 1, entries: 150, digest: expect.any(String), delivered: '1-100' });

  file.webhook(1).queue.reverse();
  receiver.answerWith(200);
  await repair({ progressStore });
  expect([received().length, saved]).toEqual([250, undefined]);
});

test('a second try finds the one corrected record among many refused ones', async () => {
  const { receiver, repair, received } = await frozen();
  receiver.answerWith(refusing(422, ...upTo(60, 41)));
  await repair();
  receiver.answerWith(refusing(422, ...upTo(60, 41).filter((id) => id !== 43)));
  const { leftovers } = await repair();
  expect(received()).toContain(43);
  expect(leftovers.filter(({ reason }) => reason === 'refused')).toHaveLength(19);
});

test('rows that only reached the new queue are not remembered as delivered', { timeout: 30_000 }, async () => {
  const { file, repair, received } = await frozen({ profile: 'contrary' }, [['DELETE', 200]]);
  file.setProcessorStatus('PAUSED');
  await repair({ confirmDrop: async () => false });
  // As if another browser had undone the edit and begun it again.
  file.webhook(2).queue.length = 0;
  file.setProcessorStatus('ACTIVE');
  await repair();
  expect(received()).toEqual(ROWS);
});

import { expect, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { refusing, sortedRowsReceived, upTo } from '../../testing/stuck.ts';
import { planResend, runResend } from '../send/resend.ts';
import { createWebhook } from './manage.ts';
import { takeBackBatch } from './take-back.ts';

async function setUp() {
  const world = await connect({ profile: 'contrary' });
  const { shop, spec, file, receiver } = world;
  const webhook = await createWebhook(shop, spec());
  const resend = async () =>
    runResend(shop, webhook, await planResend(shop, webhook, '', { rowIds: upTo(40) }), {
      rowIds: upTo(40),
      unblock: (blocked, batch) => takeBackBatch(shop, blocked, batch),
    });
  /** Makes a change while the first batch is at the receiver. */
  const answerAfter = (change, answer) =>
    receiver.answerWith((path, body) => {
      if (receiver.deliveries.length === 0) change();
      return answer(path, body);
    });
  return { ...world, resend, answerAfter, queues: () => file.webhooks().map(({ queue }) => queue.length) };
}

test('a resend gets past a size limit and a refused record, with the change that waited behind them', async () => {
  const { file, receiver, resend, answerAfter, queues } = await setUp();
  answerAfter(
    () => file.update('Orders', 300, {}),
    (path, body) => (body.value.length > 20 ? 413 : refusing(422, 7)(path, body)),
  );
  expect(await resend()).toMatchObject({ outcome: 'done', job: { sent: 39, refused: [7] } });
  expect([sortedRowsReceived(receiver), queues()]).toEqual([[...upTo(40).filter((id) => id !== 7), 300], [0]]);
});

test('the webhook is left alone while a deletion waits behind the batch', async () => {
  const { file, resend, answerAfter, queues } = await setUp();
  answerAfter(
    () => file.remove('Orders', 300),
    () => 413,
  );
  expect([await resend(), queues()]).toMatchObject([{ outcome: 'stopped', isBlocked: true }, [2]]);
});

test('a waiting change that the receiver refuses keeps the old webhook', async () => {
  const { file, resend, answerAfter, queues } = await setUp();
  answerAfter(() => file.update('Orders', 300, {}), refusing(422, 7, 300));
  expect((await resend()).error?.message).toMatch(/both the old id 1 and the new id \d are kept/);
  expect(queues()).toEqual([2, 0]);
});

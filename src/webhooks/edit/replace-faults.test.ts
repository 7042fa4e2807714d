import { describe, expect, test } from 'vitest';
import { clientOf, connect } from '../../testing/connect.ts';
import { freeze, rowsReceived } from '../../testing/stuck.ts';
import { specOf } from '../definition/identity.ts';
import { listWebhooks } from './manage.ts';
import { finishEdit, replaceWebhook } from './replace.ts';
import { unfinishedEdits } from '../definition/unfinished.ts';

const faults = {
  'an error': { status: 500, body: JSON.stringify({ error: { code: '-1', message: 'Internal error' } }) },
  'a timeout': 'hang',
  'a connection dropped before the server acted': 'drop-before',
  'a connection dropped after the server acted': 'drop-after',
};
const STUCK = [11, 12, 13];
const GONE = 9999;

describe.each(['newer', 'older', 'contrary', 'limited'])('an edit on the %s server', (profile) => {
  test.each(Object.keys(faults))('keeps its promises through %s at every request', async (kind) => {
    const connected = await connect({ profile });
    const { sandbox, file, receiver } = connected;
    // The user agrees to lose what truly cannot be sent, and nothing else.
    const confirmDrop = async (leftovers) => leftovers.every(({ rowId }) => !STUCK.includes(rowId));
    const delivered = () => expect.poll(() => rowsReceived(receiver), { timeout: 10_000, interval: 5 });

    let at = 0;
    for (let wasHit = true; wasHit; at++) {
      for (const { id } of file.webhooks()) file.deleteWebhook(id);
      receiver.deliveries.length = 0;
      const old = await freeze(connected, [
        ['UPDATE', 11],
        ['ADD', 12, 13],
        ['UPDATE', GONE],
        ['DELETE', 14],
      ]);
      const wanted = { ...specOf(old), select: 'ROWID,"id"' };

      let count = 0;
      wasHit = false;
      sandbox.intercept(() => {
        if (count++ !== at) return undefined;
        wasHit = true;
        return faults[kind];
      });
      const hurried = clientOf(sandbox, {
        // Only the request that will hang is given little time, so a slow machine adds no fault of its own.
        get timeoutMs() {
          return kind === 'a timeout' && count === at ? 100 : 30_000;
        },
      }).database('Shop');
      const first = await replaceWebhook(hurried, old, wanted, { confirmDrop }).catch((error) => error);
      sandbox.intercept(undefined);

      const where = `fault at request ${at}, ${first.message ?? first.outcome}`;
      const fresh = clientOf(sandbox).database('Shop');
      const left = await listWebhooks(fresh);
      const cutOff = unfinishedEdits(left);
      // Never none, and two only where any browser can see that they are one edit.
      expect(left.length, where).toBe(1 + cutOff.length);
      expect(cutOff.length, where).toBeLessThanOrEqual(first.outcome === 'replaced' ? 0 : 1);
      const kept = left.find(({ select }) => select === old.select);
      if (kept) expect(kept.queue, where).toHaveLength(4);
      else await delivered().toEqual(expect.arrayContaining(STUCK));

      // The second run comes from the same page or, with only the server's list, from another browser.
      const second = await (cutOff[0] && at % 2 === 0
        ? finishEdit(fresh, cutOff[0], { confirmDrop })
        : replaceWebhook(fresh, old, wanted, { confirmDrop }));
      expect(second.outcome, where).toBe('replaced');
      expect(file.webhooks(), where).toMatchObject([{ select: wanted.select, headers: { 'X-Token': 'secret' } }]);
      await delivered().toEqual(expect.arrayContaining(STUCK));
      await expect.poll(() => file.webhooks()[0].queue, { timeout: 10_000, interval: 5 }).toEqual([]);
    }
    expect(at).toBeGreaterThan(9);
  });
});

import type { Page } from '@playwright/test';
import { go, shown, type Stage } from './stage.ts';

/** The page's JavaScript heap after a full collection, in MB. */
export async function heap(page: Page) {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.collectGarbage');
  await session.send('HeapProfiler.collectGarbage');
  const { usedSize } = await session.send('Runtime.getHeapUsage');
  const { nodes } = await session.send('Memory.getDOMCounters');
  await session.detach();
  return { megabytes: usedSize / 1e6, nodes };
}

/** Lets the bounded histories fill and the compiler settle. */
const WARM_UP = 300;
export const POLLS = 500;

/** Polls the queue page as fast as it goes, and measures before and after. */
export function overManyPolls({ inPage }: Stage) {
  return inPage(async (page) => {
    await go(page, '/db/Large/queue');
    await shown(page, 'td', 'Blocking');
    await page.evaluate(() => {
      const original = setInterval.bind(window);
      Object.assign(window, { setInterval: (callback: () => void) => original(callback, 20) });
    });
    let others = 0;
    let done = 0;
    page.on('request', (request) => (request.url().endsWith('Large/Webhook.GetAll') ? done++ : others++));
    async function after(count: number) {
      done = 0;
      others = 0;
      await page.selectOption('select[aria-label="Refresh interval"]', '1000');
      while (done < count) await page.waitForRequest(/GetAll/);
      await page.selectOption('select[aria-label="Refresh interval"]', '0');
      return heap(page);
    }
    const before = await after(WARM_UP);
    return { before, after: await after(POLLS), requestsPerPoll: (done + others) / done };
  });
}

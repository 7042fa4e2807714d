import type { Browser, Page } from '@playwright/test';
import { generateLargeFile } from '../../src/sandbox/large-file.ts';
import { startSandbox } from '../../src/sandbox/sandbox.ts';
import { startAppServer } from '../../src/server/app-server.ts';
import { webRoot } from '../support/fixtures.ts';

export const RUNS = Number(process.env.BENCH_RUNS ?? 5);

/** `BENCH_SCALE=0.1` runs everything at a tenth of its size. */
export const scaled = (count: number) => Math.round(count * Number(process.env.BENCH_SCALE ?? 1));

export async function timed(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Waits by CSS. Finding by role walks the whole page on its main thread, which would count against the app. */
export const shown = (page: Page, selector: string, text = '') =>
  page.waitForFunction(
    (wanted) =>
      [...document.querySelectorAll(wanted.selector)].some(({ textContent }) => textContent.includes(wanted.text)),
    { selector, text },
    { polling: 50, timeout: 120_000 },
  );

export const go = (page: Page, route: string) => page.evaluate((hash) => (location.hash = hash), route);

/** The production build, served with the real proxy in front of a sandbox that holds the generated file. */
export async function startStage(browser: Browser, scale: number) {
  const sandbox = await startSandbox({ files: [generateLargeFile(scale)] });
  const server = await startAppServer({ webRoot, host: '127.0.0.1', port: 0, sandbox });

  /** Runs `work` in a new browser profile that is signed in and has not yet seen the large file. */
  async function inPage<T>(work: (page: Page) => Promise<T>) {
    const page = await browser.newPage({ baseURL: server.url });
    await page.goto('./#/db/Shop/webhooks');
    await page.getByRole('button', { name: 'Try the sandbox' }).click();
    await shown(page, 'td', 'Orders to ERP');
    await page.waitForLoadState('networkidle');
    const result = await work(page);
    await page.close();
    return result;
  }

  async function repeated<T>(work: (page: Page) => Promise<T>) {
    const results: T[] = [];
    for (let run = 0; run < RUNS; run++) results.push(await inPage(work));
    return results;
  }

  const close = () => Promise.all([server.close(), sandbox.close()]);
  return { sandbox, server, inPage, repeated, close };
}

export type Stage = Awaited<ReturnType<typeof startStage>>;

import { mkdirSync, writeFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { go, shown } from './stage.ts';

const TRACES = 'test-results/bench-traces';

/** The longest task on the page's main thread during `work`, in ms. The trace is kept, for Chrome's Performance panel. */
export async function longestTask(page: Page, name: string, work: () => Promise<unknown>) {
  const browser = page.context().browser()!;
  const profile = process.env.BENCH_PROFILE ? ['disabled-by-default-v8.cpu_profiler', 'v8.execute'] : [];
  await browser.startTracing(page, {
    categories: ['devtools.timeline', 'disabled-by-default-devtools.timeline', ...profile],
  });
  await work();
  const trace = await browser.stopTracing();
  mkdirSync(TRACES, { recursive: true });
  writeFileSync(`${TRACES}/${name.replaceAll(/\W+/g, '-')}.json`, trace);
  const events = JSON.parse(trace.toString()).traceEvents;
  const mainThreads = new Set(events.filter(({ args }) => args?.name === 'CrRendererMain').map(({ tid }) => tid));
  const tasks = events.filter((event) => event.name === 'RunTask' && mainThreads.has(event.tid));
  if (tasks.length === 0) throw new Error(`The trace of “${name}” holds no task.`);
  const longest = (key: string) => tasks.reduce((most, task) => Math.max(most, task[key] ?? 0), 0) / 1000;
  return { elapsed: longest('dur'), cpu: longest('tdur') };
}

/** Types at 8 keys a second, and gives the slowest time from a key to the end of the next frame, in ms. */
export async function slowestKey(page: Page, selector: string, text: string) {
  await page.focus(selector);
  const times = await page.evaluateHandle(() => {
    const measured: number[] = [];
    addEventListener(
      'keydown',
      ({ timeStamp }) => {
        // The text changes in the input event, and a message posted in a frame's callback runs once that frame is painted.
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => measured.push(performance.now() - timeStamp);
        addEventListener('input', () => requestAnimationFrame(() => port2.postMessage(null)), {
          capture: true,
          once: true,
        });
      },
      true,
    );
    return measured;
  });
  await page.keyboard.type(text, { delay: 125 });
  await page.waitForFunction(([measured, count]) => measured.length >= count, [times, text.length] as const);
  return Math.max(...(await times.jsonValue()));
}

async function scroll(page: Page, selector: string) {
  await page.hover(selector);
  for (let turn = 0; turn < 40; turn++) {
    await page.mouse.wheel(0, 400);
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
}

async function polls(page: Page, count: number) {
  await page.selectOption('select[aria-label="Refresh interval"]', '1000');
  for (let poll = 0; poll <= count; poll++) await page.waitForResponse(/GetAll/);
  await page.selectOption('select[aria-label="Refresh interval"]', '5000');
}

async function visit(page: Page, route: string, selector: string, text?: string) {
  await go(page, `/db/Large/${route}`);
  await shown(page, selector, text);
}

const search = 'input[type=search]';
const picker = 'input[role=combobox]';
const filter = '.cm-content';
const tableOf = (label: string) => `[role=group][aria-label="${label}"]`;

/** One visit, in order. A step that types gives its slowest key. */
export const steps: [name: string, run: (page: Page) => Promise<unknown>][] = [
  ['Opening the table list', (page) => visit(page, 'tables', 'td', 'Wide')],
  ['Scrolling the table list', (page) => scroll(page, tableOf('Tables and fields'))],
  [
    'Schema search, while the schema loads',
    async (page) => {
      const slowest = await slowestKey(page, search, 'customer');
      await shown(page, '[role=status]', 'are listed');
      return slowest;
    },
  ],
  ['Schema search', (page) => slowestKey(page, search, ' total 12')],
  ['Opening the widest table', (page) => visit(page, 'tables/Wide', 'td', 'Number')],
  ['Scrolling its fields', (page) => scroll(page, '[role=group]:has(table)')],
  ['Opening its records', (page) => visit(page, 'tables/Wide/records', '[role=status]', 'records 1')],
  ['Opening the webhook list', (page) => visit(page, 'webhooks', 'td', 'Sync 1')],
  ['Scrolling the webhook list', (page) => scroll(page, tableOf('Webhooks'))],
  ['Polling the webhook list', (page) => polls(page, 5)],
  ['Opening the queue', (page) => visit(page, 'queue', 'td', 'Blocking')],
  ['Polling the queue', (page) => polls(page, 5)],
  ['Opening the editor', (page) => visit(page, 'webhooks/new?table=Wide', 'form pre')],
  ['Field picker', (page) => slowestKey(page, picker, 'customer total')],
  ['Filter', (page) => slowestKey(page, filter, `id gt 1 and customr eq 'x'`)],
];

import { cpus, totalmem } from 'node:os';
import { expect, test, type Browser } from '@playwright/test';
import { openApp } from '../support/app.ts';
import { scriptBytesUntilList } from '../support/script-size.ts';
import { coldStarts } from './cold-start.ts';
import { baseline, parseInWorker, timeToShow } from './loading.ts';
import { heap, overManyPolls, POLLS } from './memory.ts';
import { longestTask, slowestKey, steps } from './responsiveness.ts';
import { median, RUNS, startStage } from './stage.ts';

// These print figures and judge none: a slow machine is not a fault. They assert only that the work was really done.

const round = (value: number) => Number(value.toFixed(value < 20 ? 1 : 0));
const medianOf = (runs, key: string) => round(median(runs.map((run) => run[key])));

async function loading(browser: Browser, scale: number) {
  const stage = await startStage(browser, scale);
  const { host } = new URL(stage.sandbox.url);
  // The sandbox writes the document once and keeps it, so neither side pays for that.
  await stage.inPage((page) => parseInWorker(page, host));
  const usual = await stage.repeated((page) => baseline(page, host));
  const worker = await stage.repeated((page) => parseInWorker(page, host));
  expect([usual[0].fields, worker[0].fields]).toEqual([12_000 * scale, 12_000 * scale]);
  const app = await stage.repeated(async (page) => ({
    open: await timeToShow(page, '/db/Large/tables', 'td', 'Wide'),
    search: await timeToShow(page, '/db/Large/tables?q=customer', 'td', '::'),
    ...(await heap(page)),
  }));
  await stage.close();
  return {
    '$metadata, MB': medianOf(usual, 'megabytes'),
    'Baseline: open, ms': medianOf(usual, 'open'),
    'App: open until tables can be used, ms': medianOf(app, 'open'),
    'Open, times sooner': round(medianOf(usual, 'open') / medianOf(app, 'open')),
    'Baseline: parse, ms': medianOf(usual, 'parse'),
    'App: parse, ms': medianOf(worker, 'parse'),
    'Parse, times faster': round(medianOf(usual, 'parse') / medianOf(worker, 'parse')),
    'App: parse and hand over to the page, ms': medianOf(worker, 'whole'),
    'App: first search of all fields, ms': medianOf(app, 'search'),
    'App: heap with the whole schema, MB': medianOf(app, 'megabytes'),
  };
}

test.beforeAll(({ browser }) => {
  const machine = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(`${machine}, Node ${process.version}, Chromium ${browser.version()}. Medians of ${RUNS} runs.`);
});

test('loading', async ({ browser }) => {
  const [one, ten] = [await loading(browser, 1), await loading(browser, 10)];
  const rows = Object.keys(one).map((key) => [
    key,
    { '1×': one[key], '10×': ten[key], growth: round(ten[key] / one[key]) },
  ]);
  console.table(Object.fromEntries(rows));
});

test('cold start at 10×', async ({ browser }) => {
  const stage = await startStage(browser, 10);
  const rows = [];
  for (const [name, run] of coldStarts) {
    const tasks = [];
    for (let count = 0; count < RUNS; count++) {
      const page = await browser.newPage({ baseURL: stage.server.url });
      tasks.push(await longestTask(page, name, () => run(page)));
      await page.close();
    }
    rows.push([name, { 'longest task, ms': medianOf(tasks, 'elapsed'), 'in CPU time': medianOf(tasks, 'cpu') }]);
  }
  await stage.close();
  console.table(Object.fromEntries(rows));
});

test('responsiveness at 10×', async ({ browser }) => {
  const stage = await startStage(browser, 10);
  const traced = await stage.repeated(async (page) => {
    const tasks = [];
    for (const [name, run] of steps) tasks.push(await longestTask(page, name, () => run(page)));
    return tasks;
  });
  // Keys are timed in visits of their own, since tracing slows the page.
  const keys = await stage.repeated(async (page) => {
    const slowest = [];
    for (const [, run] of steps) slowest.push(await run(page));
    return slowest;
  });
  await stage.close();
  const rows = steps.map(([name], step) => {
    const tasks = traced.map((run) => run[step]);
    const key = typeof keys[0][step] === 'number' && { 'slowest key, ms': round(median(keys.map((run) => run[step]))) };
    return [name, { 'longest task, ms': medianOf(tasks, 'elapsed'), 'in CPU time': medianOf(tasks, 'cpu'), ...key }];
  });
  console.table(Object.fromEntries(rows));
});

test('polling at 10×', async ({ browser }) => {
  const stage = await startStage(browser, 10);
  const { before, after, requestsPerPoll } = await overManyPolls(stage);
  await stage.close();
  console.table({
    'Heap, MB': { before: before.megabytes.toFixed(2), [`after ${POLLS} polls`]: after.megabytes.toFixed(2) },
    'DOM nodes': { before: before.nodes, [`after ${POLLS} polls`]: after.nodes },
  });
  console.log(`Requests per poll: ${requestsPerPoll}`);
});

test('requests and scripts', async ({ browser }) => {
  const stage = await startStage(browser, 10);
  const counts = await stage.inPage(async (page) => {
    const urls: string[] = [];
    page.on('request', (request) => /\/fmi\/odata\/(?!.*GetAll)/.test(request.url()) && urls.push(request.url()));
    for (const [, run] of steps.slice(0, -2)) await run(page);
    const schemas = urls.filter((url) => /\$metadata|\/Large$/.test(url));
    expect(schemas).not.toEqual([]);
    urls.length = 0;
    await slowestKey(page, 'input[role=combobox]', 'customer');
    await slowestKey(page, '.cm-content', 'ROWID gt 1234567');
    return {
      'Schema documents fetched twice': schemas.length - new Set(schemas).size,
      'Requests for 24 keys': urls.length,
    };
  });
  const page = await browser.newPage({ baseURL: stage.server.url });
  const bytes = await scriptBytesUntilList(page, () => openApp(page, '/db/Large/webhooks'));
  await page.close();
  await stage.close();
  console.table({ ...counts, 'Scripts until the list shows, KB gzipped': round(bytes / 1000) });
});

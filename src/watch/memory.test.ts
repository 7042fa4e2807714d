import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { Client } from '../filemaker/client.ts';
import { parseMetadataStream } from '../filemaker/metadata/parse.ts';
import { httpsFetch } from '../node/https-fetch.ts';
import { watching } from '../testing/watching.ts';
import { SendError } from './alerts/alert.ts';
import { Watcher } from './watcher.ts';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

async function heapUsed() {
  await new Promise(setImmediate);
  collectGarbage();
  await new Promise(setImmediate);
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

test('memory is level over 10,000 rounds, with outages, ever new problems and a dead target', async () => {
  const { sandbox, add } = await watching();
  add('ERP');
  add('CRM', { select: '"Missing"' });
  let round = 0;
  // Each of the sandbox's replies is fetched once and then replayed, to keep the test quick.
  const replies = new Map<string, [string, number]>();
  const realFetch = httpsFetch(sandbox.certificate);
  const fetch = async (url: string, init: RequestInit) => {
    if (round % 100 >= 90) throw new Error('Down.');
    const reply = replies.has(url) ? undefined : await realFetch(url, init);
    if (reply) replies.set(url, [await reply.text(), reply.status]);
    const [text, status] = replies.get(url)!;
    return new Response(text, { status });
  };
  const login = { mode: 'account', account: 'admin', password: 'admin' } as const;
  const connection = { origin: sandbox.url, fetch, credentials: () => login, retryDelaysMs: [] };
  const passing = () => ({ id: `p${round >> 1}`, database: null, webhook: null, cause: 'New.', nextStep: null });
  let sent = 0;
  const watcher = new Watcher({
    client: new Client(connection, parseMetadataStream),
    server: 'fms.test',
    health: { database: 'Shop' },
    everyMs: 30_000,
    targets: [
      {
        id: 'live',
        label: 'live',
        send: async () => {
          sent++;
        },
      },
      { id: 'dead', label: 'dead', send: () => Promise.reject(new SendError('Down.')) },
    ],
    source: { name: 'the relay', problems: () => [passing()] },
    print: () => {},
    warn: () => {},
    now: () => round * 30_000,
  });
  const runUntil = async (last: number) => {
    for (; round < last; round++) {
      await watcher.round();
      // Replayed replies never leave the microtask queue, as real ones do.
      await new Promise(setImmediate);
    }
    return heapUsed();
  };
  const early = await runUntil(2000);
  const late = await runUntil(10_000);
  await watcher.stop();
  expect(sent).toBeGreaterThan(10_000);
  // A leak of 125 bytes a round would show.
  expect(late - early).toBeLessThan(1_000_000);
}, 240_000);

// The relay as a process of its own, against a sandbox in another. docs/performance.md explains each measure.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from '@playwright/test';
import { httpsFetch } from '../../src/node/https-fetch.ts';
import { listen, stop } from '../../src/node/listen.ts';
import { startRelayCommand } from '../../src/testing/relay-command.ts';
import { startSandboxProcess } from './sandbox-process.ts';
import { median, RUNS, scaled, timed } from './stage.ts';

const until = (read: () => unknown, interval = 10) =>
  expect.poll(read, { timeout: 20 * 60_000, intervals: [interval] }).toBeTruthy();

async function startStage(rows: number) {
  const sandbox = await startSandboxProcess(rows);
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  const receiver = { url: '', delayMs: 0, status: 200, ids: new Set<string>() };
  const server = createServer((request, response) => {
    let body = '';
    request.on('data', (chunk) => (body += chunk));
    request.on('end', () => {
      if (receiver.status === 200) receiver.ids.add(/"id":(\d+)/.exec(body)![1]);
      const answer = () => response.writeHead(receiver.status).end();
      if (receiver.delayMs > 0) setTimeout(answer, receiver.delayMs);
      else answer();
    });
  });
  receiver.url = `http://127.0.0.1:${await listen(server, '127.0.0.1', 0)}`;
  let running: Awaited<ReturnType<typeof startRelayCommand>> | undefined;
  return {
    sandbox,
    receiver,
    /** With one webhook on the table, and its first sweep over. */
    async startRelay({ sendExisting = false, flags = new Array<string>() } = {}) {
      const relay = (running = await startRelayCommand(sandbox.url, 'Stock', ['--sweep-every', '3600', ...flags], {
        cwd: folder,
      }));
      const get = () => relay.api.get('items');
      const fillMs = await timed(async () => {
        await relay.api.create({ key: 'items', table: 'Items', sendExisting, to: { url: receiver.url } });
        await until(async () => (await get()).reading.filled, 200);
      });
      return {
        ...relay,
        fillMs,
        get,
        async sweepMs() {
          const before = (await get()).reading.lastSweep?.endedAt;
          await relay.api.sweep('items');
          await until(async () => (await get()).reading.lastSweep?.endedAt !== before, 200);
          return (await get()).reading.lastSweep!.durationMs;
        },
        /** The most that it has held, as Linux counts it. */
        peakMb: () =>
          Math.round(Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${relay.pid}/status`, 'utf8'))![1]) / 1024),
      };
    },
    async close() {
      sandbox.close();
      await running?.interrupt('SIGKILL');
      await stop(server);
      rmSync(folder, { recursive: true });
    },
  };
}

type Stage = Awaited<ReturnType<typeof startStage>>;

async function onStage<T>(rows: number, work: (stage: Stage) => Promise<T>) {
  const stage = await startStage(rows);
  return work(stage).finally(() => stage.close());
}

for (const delayMs of [0, 20]) {
  test(`relay: a burst, to a receiver that takes ${delayMs} ms`, async () => {
    const count = scaled(10_000);
    const burst = (prepare: (stage: Stage) => Promise<unknown>) =>
      onStage(count, async (stage) => {
        await prepare(stage);
        stage.receiver.delayMs = delayMs;
        return timed(() =>
          stage.sandbox.ask({ change: count }).then(() => until(() => stage.receiver.ids.size === count)),
        );
      });
    const directMs = await burst(({ sandbox, receiver }) => sandbox.ask({ direct: receiver.url }));
    const relayMs = await burst(async (stage) => {
      const { api } = await stage.startRelay();
      await until(async () => (await api.status()).doorbells[0]?.state === 'ringing', 200);
    });
    console.table([{ count, delayMs, directMs, relayMs, ratio: +(relayMs / directMs).toFixed(2) }]);
  });
}

/** The least that any reader must do: fetch the columns page by page, and parse each page. */
async function bareScan({ url, certificate }: Stage['sandbox']) {
  const read = { rows: 0, requests: 0, bytes: 0 };
  for (let length = 10_000; length === 10_000; read.rows += length) {
    const query = `$select=ROWID,ROWMODID,%22id%22&$top=10000&$skip=${read.rows}`;
    const reply = await httpsFetch(certificate)(`${url}/fmi/odata/v4/Stock/Items?${query}`, {
      headers: { Authorization: `Basic ${btoa('admin:admin')}` },
    });
    const text = await reply.text();
    length = JSON.parse(text).value.length;
    read.requests += 1;
    read.bytes += text.length;
  }
  return read;
}

test('relay: sweeps and memory, at ten times the rows too', async () => {
  const results = [];
  for (const rows of [scaled(100_000), scaled(1_000_000)]) {
    results.push(
      await onStage(rows, async (stage) => {
        const relay = await stage.startRelay({ flags: ['--no-doorbell'] });
        const { requests, bytes, ...read } = await bareScan(stage.sandbox);
        expect(read.rows).toBe(rows);
        const [bare, sweeps] = [new Array<number>(), new Array<number>()];
        for (let run = 0; run < Math.min(RUNS, 3); run++) {
          bare.push(await timed(() => bareScan(stage.sandbox)));
          sweeps.push(await relay.sweepMs());
        }
        const [bareMs, sweepMs] = [median(bare), median(sweeps)];
        return {
          rows,
          fillMs: relay.fillMs,
          bareMs,
          sweepMs,
          ratio: +(sweepMs / bareMs).toFixed(2),
          requests,
          bytes,
          peakMb: relay.peakMb(),
        };
      }),
    );
  }
  console.table(results);
});

test('relay: waiting events, at ten times as many too', async () => {
  const results = [];
  for (const events of [scaled(10_000), scaled(100_000)]) {
    results.push(
      await onStage(events, async (stage) => {
        const { receiver } = stage;
        receiver.status = 503;
        const relay = await stage.startRelay({ sendExisting: true, flags: ['--no-doorbell'] });
        expect((await relay.get()).pending).toBe(events);
        receiver.status = 200;
        while (receiver.ids.size === 0) await pause(5);
        const drainMs = await timed(() => until(() => receiver.ids.size === events));
        return { events, queueMs: relay.fillMs, drainMs, peakMb: relay.peakMb() };
      }),
    );
  }
  console.table(results);
});

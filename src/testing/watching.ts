import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseTargets } from '../watch/alerts/targets.ts';
import { Watcher, type WatcherOptions } from '../watch/watcher.ts';
import { clientOf, connect } from './connect.ts';
import { startReceiver } from './receiver.ts';

/** A sandbox, a listener for alerts, and watchers whose clock moves 30 s with each round. */
export async function watching() {
  const world = await connect();
  const listener = await startReceiver();
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(async () => {
    await listener.close();
    rmSync(folder, { recursive: true, force: true });
  });
  let now = Date.UTC(2026, 0, 1);
  let read = 0;
  const warnings: string[] = [];

  function start(options: Partial<WatcherOptions> = {}) {
    const watcher = new Watcher({
      client: clientOf(world.sandbox),
      server: 'fms.test',
      health: { database: 'Shop' },
      everyMs: 30_000,
      targets: parseTargets(listener.url),
      print: () => {},
      warn: (line) => warnings.push(line),
      now: () => now,
      ...options,
    });
    onTestFinished(() => watcher.stop());
    /** Runs rounds, and gives the alerts that the listener took since the last call. */
    async function rounds(count = 1) {
      for (let round = 0; round < count; round++, now += 30_000) {
        await watcher.round();
        await watcher.flush();
      }
      const taken = listener.deliveries.slice(read).filter(({ status }) => status === 200);
      read = listener.deliveries.length;
      return taken.map(({ body }) => body);
    }
    return { watcher, rounds };
  }

  /** Adds a sound webhook with this name and key, and gives its id. */
  const add = (name: string, changes = {}) =>
    world.file.addWebhook({
      tableName: 'Orders',
      webhook: `${world.receiver.url}/${encodeURIComponent(name)}`,
      select: 'ROWID,"Number"',
      headers: { 'X-Webhook-Name': encodeURIComponent(name), 'X-Webhook-Key': name.toLowerCase() },
      ...changes,
    });
  const skip = (seconds: number) => (now += seconds * 1000);
  return { ...world, listener, folder, warnings, start, add, skip };
}

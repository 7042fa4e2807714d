import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../testing/connect.ts';
import { startCommand } from '../testing/process.ts';

vi.setConfig({ testTimeout: 180_000 });

async function setUp() {
  const world = await connect();
  const cwd = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const login = { FM_SERVER: world.sandbox.url, FM_DATABASE: 'Shop', FM_USERNAME: 'admin', FM_PASSWORD: 'admin' };
  const status = (flags: string, env = {}) =>
    startCommand(['status', ...flags.split(' ')], { cwd, env: { ...login, ...env } }).finished;
  return { ...world, status, cwd };
}

const exits = (code: number, pattern: RegExp) => ({ code, stdout: expect.stringMatching(pattern) });

test('--stall-after and --expect each find their problem', async () => {
  const { file, receiver, status, cwd } = await setUp();
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url });
  file.setStalled(true);
  file.insert('Orders');
  writeFileSync(join(cwd, 'a.json'), JSON.stringify([{ name: 'ERP', table: 'Returns', url: 'https://a.invalid' }]));
  expect(await status('--stall-after 0.1 --expect a.json')).toMatchObject(
    exits(1, /^PROBLEM.*Shop.*stalled +Webhook.*not moving.*missing +ERP/s),
  );
  expect(await status('--expect none.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Cannot read none.json: no such file'),
  });
});

test('--nagios prints one line and exits 0 to 3', async () => {
  const { file, receiver, status } = await setUp();
  expect(await status('--nagios')).toMatchObject(exits(0, /^OK: 0 webhooks[^|\n]*\| webhooks=0;;;0 .*\n$/));
  const headers = { 'X-Webhook-Name': 'a%7Cb%0Ac' };
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url, maxFailedAttempts: 2, headers });
  file.setStalled(true);
  file.insert('Orders');
  expect(await status('--nagios --max-queued 1')).toMatchObject(exits(1, /^WARNING: Shop: a\/b c[^|\n]*\|[^|\n]*\n$/));
  expect(await status('--nagios --max-queued 0')).toMatchObject(exits(2, /^CRITICAL.*longest_queue=1;;0;0\n$/));
  expect(await status('--nagios', { FM_PASSWORD: 'no' })).toMatchObject(exits(3, /^UNKNOWN.*password.*queued=U.*\n$/));
  expect(await status('--nagios --max-queued many')).toMatchObject(exits(3, /^UNKNOWN: --max-queued.*\n$/));
});

import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../testing/connect.ts';
import { firstReleaseSample } from '../testing/released.ts';
import { startCommand } from '../testing/process.ts';

test('an export with no webhooks overwrites a backup only with --force', async () => {
  const { sandbox, file, receiver } = await connect();
  // Never exported, so it does not count.
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url, headers: { 'X-Webhook-Temporary': '1' } });
  const cwd = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const env = { FM_SERVER: sandbox.url, FM_DATABASE: 'Shop', FM_USERNAME: 'admin', FM_PASSWORD: 'admin' };
  const run = (...args) => startCommand(['export', '--output', 'a.json', ...args], { cwd, env }).finished;
  const path = join(cwd, 'a.json');

  for (const [backup, words] of [
    [Buffer.from(`\ufeff${firstReleaseSample('webhooks.json')}`, 'utf16le'), /holds 7 webhooks.*--force/],
    [Buffer.from('{"version":99}'), /cannot read.*--force/],
  ]) {
    writeFileSync(path, backup);
    expect(await run()).toMatchObject({ code: 1, stderr: expect.stringMatching(words) });
    expect(readFileSync(path)).toEqual(backup);
  }
  expect((await run('--force')).code).toBe(0);
  expect(JSON.parse(readFileSync(path, 'utf8')).webhooks).toEqual([]);
  expect((await run()).code).toBe(0);
  expect(readdirSync(cwd)).toEqual(['a.json']);
});

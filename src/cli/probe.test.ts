import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { SandboxOptions } from '../sandbox/sandbox.ts';
import { connectLive } from '../testing/live.ts';
import { send } from '../testing/http.ts';
import { startCommand } from '../testing/process.ts';
import { basic } from '../testing/raw-sandbox.ts';

async function setUp(options?: SandboxOptions) {
  const world = await connectLive(options);
  const cwd = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const env = { FM_SERVER: world.sandbox.url, FM_DATABASE: 'Shop', FM_USERNAME: 'admin', FM_PASSWORD: 'admin' };
  const start = (line: string) => {
    const command = startCommand(line.split(' '), { cwd, env });
    onTestFinished(async () => {
      await command.interrupt();
    });
    return command;
  };
  const path = join(cwd, 'report.json');
  return { ...world, start, path, report: () => JSON.parse(readFileSync(path, 'utf8')) };
}

test('without --live it runs the read-only probes, and settles nothing', async () => {
  const { start, report, sandbox, expectUntouched } = await setUp();
  expect(await start('probe --output report.json').finished).toMatchObject({ code: 0, stderr: '' });
  expect(Object.keys(report().probes)).toHaveLength(6);
  expect(new Set(Object.values(report().quirks))).toEqual(new Set(['unknown']));
  expect(sandbox.requests.filter(({ method, url }) => method !== 'GET' && !url.includes('/Webhook.'))).toEqual([]);
  expectUntouched();
});

test('the live test writes nothing without --yes, or when its report could not be saved', async () => {
  const { start, sandbox, path } = await setUp();
  expect(await start('probe --live --output report.json').finished).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/Create the table FMWebhooksLiveTest_\w+ in Shop/),
    stderr: expect.stringContaining('Add --yes'),
  });
  expect(await start('probe --live --yes --output missing/report.json').finished).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Cannot write missing/report.json'),
  });
  expect([existsSync(path), sandbox.requests.filter(({ method }) => method !== 'GET')]).toEqual([false, []]);
});

test('Ctrl-C cleans up, even when it arrives twice, and keeps what was found', async () => {
  const { start, report, expectUntouched } = await setUp();
  const command = start('probe --live --yes --output report.json');
  await command.printed(/commit to delivery/);
  void command.interrupt();
  expect(await command.interrupt()).toMatchObject({ code: 130, stderr: expect.stringContaining('Stopped.') });
  expect(report()).toMatchObject({ timings: { deliveryMs: expect.any(Number) }, quirks: { invoke: 'unknown' } });
  expectUntouched();
});

test('a run removes what a killed one left, and the sandbox then plays its report', async () => {
  const { start, report, sandbox, file, expectUntouched } = await setUp({ profile: 'contrary' });
  const killed = start('probe --live --yes');
  sandbox.intercept(({ method }) => (method === 'PATCH' ? (void killed.interrupt('SIGKILL'), 'hang') : undefined));
  await killed.finished;
  sandbox.intercept(undefined);
  expect(file.watching(file.tables().at(-1)!.name)).toHaveLength(1);

  const { code, stdout } = await start('probe --live --yes --output report.json').finished;
  expect([code, stdout]).toEqual([0, expect.stringContaining('Invoke ignores the webhook’s filter')]);
  expect(file.quirks).toMatchObject(report().quirks);
  expectUntouched();

  const url = await start('sandbox --port 0 --profile report.json').printed(/Sandbox: (\S+)/);
  const { json } = await send(url, '/fmi/odata/v4/Shop/Webhook.Get(1)', { headers: basic('admin', 'admin') });
  expect(json().webhook).toMatchObject({ webhookID: 1 });
}, 120_000);

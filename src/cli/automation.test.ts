import { mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { SandboxOptions } from '../sandbox/sandbox.ts';
import { connect } from '../testing/connect.ts';
import { writes } from '../testing/manifest.ts';
import { startCommand } from '../testing/process.ts';

// Each test starts the command from its source several times.
vi.setConfig({ testTimeout: 180_000 });

async function setUp(options?: SandboxOptions) {
  const world = await connect(options);
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const login = { FM_SERVER: world.sandbox.url, FM_DATABASE: 'Shop.fmp12', FM_USERNAME: 'admin', FM_PASSWORD: 'admin' };
  const run = (line: string, env = {}) =>
    startCommand(line.split(' '), { cwd: folder, env: { ...login, ...env } }).finished;
  return { ...world, run, path: (name: string) => join(folder, name) };
}

test('export, then apply: nothing changes until --yes, and nothing the second time', async () => {
  const { run, path, file, sandbox, receiver } = await setUp({ profile: 'contrary' });
  const headers = { 'X-Webhook-Key': 'erp', Authorization: 'Bearer swordfish' };
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url, select: '"id"', headers });
  const exported = await run('export');
  expect(exported).toMatchObject({ code: 0, stderr: expect.stringContaining('ERP_AUTHORIZATION') });
  expect(exported.stdout).not.toContain('swordfish');
  writeFileSync(path('a.json'), `\ufeff${exported.stdout}`, 'utf16le');
  file.deleteWebhook(1);
  file.addWebhook({ tableName: 'Returns', webhook: receiver.url });

  const env = { ERP_AUTHORIZATION: 'Bearer swordfish' };
  expect(await run('apply a.json --yes')).toMatchObject({ code: 1, stdout: expect.stringContaining('has no value') });
  expect(await run('apply a.json', env)).toMatchObject({ code: 2, stderr: expect.stringContaining('Add --yes') });
  const dry = await run('apply a.json --dry-run --yes --prune', env);
  expect(dry).toMatchObject({ code: 0, stdout: expect.stringContaining('1 to create, 1 to delete.') });
  expect(writes(sandbox)).toBe(0);

  const applied = await run('apply a.json --yes', env);
  expect(applied).toMatchObject({ code: 0, stdout: expect.stringContaining('erp: Created as id 2.') });
  expect(JSON.stringify([dry, applied])).not.toContain('swordfish');
  expect(file.listed(false)).toMatchObject([{ tableName: 'Returns' }, { select: '"id"', headers }]);
  expect(await run('apply a.json')).toMatchObject({ code: 0, stdout: expect.stringContaining('Nothing to do.') });

  file.setProcessorStatus('PAUSED');
  file.insert('Returns');
  const prune = 'apply a.json --yes --prune';
  expect(await run(prune)).toMatchObject({ code: 1, stderr: expect.stringContaining('--drop-queued') });
  expect((await run(`${prune} --drop-queued`)).code).toBe(0);
  expect(file.webhooks()).toMatchObject([{ tableName: 'Orders' }]);
});

test('a failed step makes apply exit 1, and an unusable file is refused before any request', async () => {
  const { run, path, sandbox, receiver } = await setUp();
  const entry = { table: 'Orders', url: receiver.url };
  writeFileSync(path('login.json'), JSON.stringify({ ...entry, headers: { A: '${FM_PASSWORD}' } }));
  writeFileSync(path('large.json'), Buffer.alloc(11 * 1024 * 1024, ' '));
  for (const [name, cause] of [
    ['login.json', 'is the FileMaker login'],
    ['large.json', 'larger than 10 MB'],
    ['none.json', 'Cannot read none.json: no such file or directory.'],
  ])
    expect(await run(`apply ${name} --yes`)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause!) });
  expect(sandbox.requests).toEqual([]);

  writeFileSync(path('a.json'), JSON.stringify(entry));
  sandbox.intercept(({ method }) => (method === 'POST' ? 'drop-before' : undefined));
  expect(await run('apply a.json --yes')).toMatchObject({ code: 1, stderr: expect.stringContaining('did not finish') });
});

test('export --output keeps the last backup when it fails', async () => {
  const { run, path, sandbox } = await setUp();
  expect((await run('export --output a.json', { OTTO_API_KEY: sandbox.ottoKey })).code).toBe(0);
  expect(sandbox.requests[0]?.url).toMatch(/^\/otto/);
  expect((await run('export --output a.json', { FM_PASSWORD: 'wrong' })).code).toBe(1);
  expect(JSON.parse(readFileSync(path('a.json'), 'utf8'))).toEqual({ version: 1, webhooks: [] });
});

test('export --output writes through a link, and keeps a private file private', async () => {
  const { run, path } = await setUp();
  writeFileSync(path('real.json'), '', { mode: 0o600 });
  symlinkSync(path('real.json'), path('link.json'));
  expect((await run('export --output link.json')).code).toBe(0);
  expect(JSON.parse(readFileSync(path('real.json'), 'utf8'))).toEqual({ version: 1, webhooks: [] });
  expect(statSync(path('real.json')).mode & 0o777).toBe(0o600);
});

test('status exits 1 with each diagnosis', async () => {
  const { run } = await setUp({ seed: 'demo' });
  const { code, stdout } = await run('status');
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^PROBLEM.*frozen +Orders to warehouse.*id is not in double quotes.*failing +Customers to CRM/s,
  );
  const report = JSON.parse((await run('status --json')).stdout);
  expect(report).toMatchObject({ status: 'problem', error: null, databases: [{ name: 'Shop', processor: 'ACTIVE' }] });
  expect(report.databases[0].webhooks[1]).toEqual({
    id: 2,
    key: 'orders-to-warehouse',
    name: 'Orders to warehouse',
    table: 'Orders',
    url: expect.stringContaining('/warehouse/orders'),
    state: 'frozen',
    queued: 4,
    cause: expect.stringContaining('id is not in double quotes'),
    nextStep: expect.stringContaining('quote it'),
    lastError: { code: -1002, message: expect.stringContaining('syntax error'), attempts: expect.any(Number) },
  });
});

test('status exits 0 only when it found out, and 2 for a mistake in the command line', async () => {
  const { run, path, sandbox } = await setUp();
  writeFileSync(path('ca.pem'), sandbox.certificate);
  expect(await run('status --ca ca.pem')).toMatchObject({ code: 0, stdout: expect.stringMatching(/^OK/) });
  for (const [line, env, words] of [
    ['status --all', {}, 'UNKNOWN: could not check Équipe Café'],
    ['status --json', { FM_PASSWORD: 'swordfish' }, '"kind": "credentials"'],
    ['status --pasword=swordfish', {}, "unknown option '--pasword'"],
    ['status', { FM_SERVER: '' }, 'No server is given'],
    ['status', { FM_USERNAME: '' }, 'No login is given'],
  ] as const) {
    const { code, stdout, stderr } = await run(line, env);
    expect([code, stdout + stderr]).toEqual([2, expect.stringContaining(words)]);
    expect(stdout + stderr).not.toContain('swordfish');
  }
});

test('text from the server cannot steer the terminal', async () => {
  const { run, path, file, receiver } = await setUp();
  const name = encodeURIComponent('a\x1b[2J\x1b]0;title\x07\x9b1m\u202e\rb');
  file.addWebhook({ tableName: 'Orders', webhook: receiver.url, headers: { 'X-Webhook-Name': name } });
  writeFileSync(path('a.json'), '[]');
  for (const line of ['status', 'status --json', 'export', 'apply a.json']) {
    const { stdout } = await run(line);
    expect(stdout).toContain(receiver.url);
    expect(stdout).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
  }
});

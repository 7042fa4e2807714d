import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startCommand } from '../testing/process.ts';
import { eventually, relayScene } from '../testing/relay-scene.ts';
import { clearLoginWarning, parseRelayUrl } from './relay-option.ts';

async function setUp() {
  const scene = await relayScene();
  const cwd = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const login = { FM_SERVER: scene.sandbox.url, FM_DATABASE: 'Stock', FM_USERNAME: 'admin', FM_PASSWORD: 'admin' };
  const start = (line: string, env = {}) => startCommand(line.split(' '), { cwd, env: { ...login, ...env } });
  return {
    ...scene,
    start,
    relayFlag: `--relay ${scene.app.url}`,
    run: (line: string, env = {}) => start(line, env).finished,
    write: (name: string, json: object) => writeFileSync(join(cwd, name), JSON.stringify(json)),
    read: (name: string) => readFileSync(join(cwd, name), 'utf8'),
  };
}

test('applies, exports and guards a file with relayed webhooks', async () => {
  const { run, write, read, relayFlag, definition, app, file, api } = await setUp();
  write('in.json', { version: 2, webhooks: [], relayed: [definition()] });
  expect(await run('apply in.json --yes')).toMatchObject({ code: 2, stderr: expect.stringContaining('--relay URL') });
  const applied = await run(`apply in.json --yes ${relayFlag}`);
  expect(applied).toMatchObject({ code: 0, stdout: expect.stringContaining('+ Create: items (relayed), Items -> ') });
  await eventually(() => file.webhooks().length).toBe(1);

  expect((await run('export --output out.json', { FM_RELAY: app.url })).stderr).toContain('ITEMS_SECRET');
  const backup = read('out.json');
  expect(JSON.parse(backup)).toMatchObject({
    version: 2,
    webhooks: [],
    relayed: [{ to: { secret: '${ITEMS_SECRET}' } }],
  });
  expect(await run('export --output out.json')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/holds 1 relayed webhook.*--relay URL/),
  });

  // The doorbell is neither exported nor pruned by a run that does not know the relay.
  expect((await run('export --output direct.json')).stderr).toContain('relayed webhooks are not in this export');
  expect(JSON.parse(read('direct.json'))).toEqual({ version: 1, webhooks: [] });
  expect((await run('apply direct.json --prune --yes')).stdout).toContain('Nothing to do.');

  await api.delete('items');
  expect((await run(`export --output out.json ${relayFlag}`)).stderr).toContain('If the relay lost its webhooks');
  expect(read('out.json')).toBe(backup);
});

test('status covers the relay, and is never OK without its answer', async () => {
  const { run, write, relayFlag, create, definition, receiver, api, sandbox } = await setUp();
  await create({ to: { url: `${receiver.url}/?token=tok-12345` } });
  const healthy = await run(`status ${relayFlag}`);
  expect(healthy.code).toBe(0);
  expect(healthy.stdout).toMatch(/^OK: 0 webhooks, 1 relayed webhook and 1 doorbell in 1 database/);
  expect(healthy.stdout).toMatch(/\(id 1, doorbell\).*healthy +items, Items.*ringing +Doorbell.*healthy +Store/s);

  const refused = await run(`status --nagios ${relayFlag}`, { FM_USERNAME: 'clerk', FM_PASSWORD: 'clerk-password' });
  expect(refused).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/^UNKNOWN: Could not ask the relay.*queued=U/),
  });
  expect(await run(`status --relay ${sandbox.url}`)).toMatchObject({
    code: 2,
    stdout: expect.stringMatching(/^UNKNOWN: could not check the relay.*certificate was refused/s),
  });

  receiver.answer = () => 410;
  await api.sendRows('items', [1]);
  await eventually(async () => (await api.get('items')).paused).toBe('gone');
  write('a.json', { version: 2, webhooks: [], relayed: [definition(), definition({ key: 'other' })] });
  expect(await run('status --expect a.json')).toMatchObject({ code: 2, stderr: expect.stringContaining('--relay') });
  const { code, stdout } = await run(`status --json --expect a.json ${relayFlag}`);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'problem',
    databases: [{ status: 'ok', webhooks: [{ doorbell: true }] }],
    relay: { status: 'problem', webhooks: [{ key: 'items', state: 'held', paused: true, queued: 1 }] },
    findings: [{ kind: 'relayed' }, { kind: 'differs', webhook: 'items' }, { kind: 'missing', webhook: 'other' }],
  });
  expect(healthy.stdout + stdout).not.toMatch(/tok-12345|whsec_/);
});

test('the relay alerts on an expected webhook that is missing, and the watcher says that it cannot', async () => {
  const { start, write, definition, receiver } = await setUp();
  write('a.json', {
    version: 2,
    webhooks: [{ key: 'direct', table: 'Items', url: receiver.url }],
    relayed: [definition()],
  });
  const relay = start('relay --expect a.json --every 0.1 --port 0 --no-doorbell --store second.db');
  const watcher = start('watch --expect a.json --every 0.1');
  onTestFinished(async () => {
    await Promise.all([relay.interrupt(), watcher.interrupt()]);
  });
  await relay.printed(/The expected relayed webhook from Items to \S+ is missing/);
  await watcher.printed(/The expected webhook from Items to \S+ is missing/);
  expect((await watcher.interrupt()).stderr).toContain('relayed webhooks are not watched here');
});

test.each([
  ['http://127.0.0.1:5180/#/db/Shop/webhooks', 'http://127.0.0.1:5180/', false],
  ['http://[::1]:5180', 'http://[::1]:5180/', false],
  ['https://relay.example.com/hooks/index.html', 'https://relay.example.com/hooks/', false],
  ['http://relay.example.com/hooks', 'http://relay.example.com/hooks/', true],
])('--relay %s', (text, href, isWarned) => {
  const url = parseRelayUrl(text);
  expect([url.href, clearLoginWarning(url) !== undefined]).toEqual([href, isWarned]);
});

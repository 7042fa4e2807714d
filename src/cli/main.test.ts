import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { send } from '../testing/http.ts';
import { startCommand } from '../testing/process.ts';

test('--version and --help succeed', async () => {
  expect(await startCommand(['--version']).finished).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
  expect(await startCommand(['--help']).finished).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/serve.*sandbox/s),
  });
});

test.each([
  ['--server http://fms.example.com', '--server: FileMaker’s OData API is served over https only'],
  ['--server https://me:swordfish@fms.example.com', '--server: Leave the account and password out'],
  ['--port 70000', '--port: A port is a number'],
  ['--host 0.0.0.0', 'needs --server'],
  ['--ca package.json', 'holds no certificate'],
  ['--prot 1', "unknown option '--prot' (Did you mean --port?)"],
  ['sandbx', "unknown command or argument 'sandbx'"],
  ['sandbox --profile newest', 'Allowed choices are newer, older'],
])('%s is a usage error of one line', async (parameters, cause) => {
  const { code, stdout, stderr } = await startCommand(parameters.split(' ')).finished;
  expect({ code, stdout, stderr }).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/^fm-webhooks: .*\n$/),
  });
  expect(stderr).toContain(cause);
  expect(stderr).not.toContain('swordfish');
});

test('a bad FM_SERVER is named as the cause', async () => {
  const { stderr } = await startCommand([], { env: { FM_SERVER: 'not a host' } }).finished;
  expect(stderr).toContain('FM_SERVER: That is not a server address');
});

test('sandbox plays the profile under the account it prints, refuses a busy port, and stops cleanly', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  const data = join(folder, 'state');
  const sandbox = startCommand(['sandbox', '--port', '0', '--profile', 'older', '--data', data]);
  onTestFinished(() => sandbox.interrupt().then(() => rmSync(folder, { recursive: true })));
  const url = await sandbox.printed(/Sandbox: (\S+)\n/);
  const account = await sandbox.printed(/Shop: account "(.*?)"/);
  const password = await sandbox.printed(/Shop: .* password "(.*?)"/);

  const headers = { authorization: `Basic ${btoa(`${account}:${password}`)}` };
  expect((await send(url, '/fmi/odata/v4/Shop/Webhook.GetAll', { headers })).json()).toHaveProperty('WebHook');

  const { port } = new URL(url);
  expect(await startCommand(['sandbox', '--port', port]).finished).toMatchObject({
    code: 1,
    stderr: `fm-webhooks: Port ${port} is already in use. Stop what is using it, or choose another port.\n`,
  });
  expect(await sandbox.interrupt()).toMatchObject({ code: 0, stderr: '' });
  expect(existsSync(data)).toBe(true);
});

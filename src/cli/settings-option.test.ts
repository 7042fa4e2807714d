import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { connect } from '../testing/connect.ts';
import { startCommand } from '../testing/process.ts';
import { makeCertificate } from '../testing/upstream.ts';

const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
afterAll(() => rmSync(folder, { recursive: true }));
const file = join(folder, 'shop.env');
const run = (parameters: string[], env = {}) => startCommand(parameters, { env, timeout: 50_000 }).finished;

test('a UTF-16 file gives the server, login and certificate; the environment and flags outrank it', async () => {
  const { sandbox } = await connect();
  const { account, password } = sandbox.accounts.find(({ database }) => database === 'Shop')!;
  const lines = `FM_SERVER=${sandbox.url}\r\nFM_DATABASE=Shop\r\nFM_USERNAME=${account}\r\nFM_PASSWORD=${password}\r\nFM_CA=fms.pem`;
  writeFileSync(file, `\ufeff${lines}`, 'utf16le');
  writeFileSync(join(folder, 'fms.pem'), sandbox.certificate);
  expect(await run(['--settings', file, 'export'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('"webhooks"'),
  });

  const wrong = { FM_PASSWORD: 'wrong' };
  expect((await run(['export', '--settings', file], wrong)).stderr).toContain('password is wrong');
  expect((await run(['export', `--settings=${file}`, '--password', password], wrong)).code).toBe(0);

  writeFileSync(join(folder, 'fms.pem'), (await makeCertificate()).cert);
  expect((await run(['export', '--settings', file])).stderr).toContain('certificate is not trusted');
});

test('the default command reads it too, and a file that cannot be used is a usage error', async () => {
  writeFileSync(file, 'FM_INBOX_PORT=many');
  expect(await run(['--settings', file])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('FM_INBOX_PORT: A port'),
  });
  writeFileSync(file, '\nswordfish');
  expect(await run(['status', '--settings', file])).toMatchObject({
    code: 2,
    stderr: `fm-webhooks: --settings: ${file}, line 2 is not of the form NAME=value.\n`,
  });
  expect(await run(['status', '--settings', join(folder, 'absent')])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/Cannot read .*absent: no such file/),
  });
});

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../testing/connect.ts';
import { startCommand } from '../testing/process.ts';

test('a Mac Roman file is refused until --encoding names it, and is then stored rightly', async () => {
  const { sandbox, receiver, file } = await connect();
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'shop.json');
  writeFileSync(path, JSON.stringify({ name: 'Caf\x8e', table: 'Orders', url: receiver.url }), 'latin1');
  const { account, password } = sandbox.accounts.find(({ database }) => database === 'Shop')!;
  const env = { FM_SERVER: sandbox.url, FM_DATABASE: 'Shop', FM_USERNAME: account, FM_PASSWORD: password };
  const run = (...parameters: string[]) => startCommand(parameters, { env }).finished;

  expect(await run('apply', path, '--yes')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Mac Roman.*--encoding macintosh/),
  });
  expect(file.webhooks()).toEqual([]);
  expect(await run('apply', path, '--yes', '--encoding', 'macroman')).toMatchObject({ code: 0 });
  expect(JSON.stringify(file.webhooks())).toContain(encodeURIComponent('Café'));
  expect(await run('status', '--expect', path, '--encoding', 'macintosh')).toMatchObject({ code: 0 });
});

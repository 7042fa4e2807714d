import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'vite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort, send } from '../testing/http.ts';
import { startUpstream } from '../testing/upstream.ts';
import { fileMakerBackend } from './vite-plugin.ts';

test('Vite reads .env, forwards byte for byte, and hands its ports over on a restart', async () => {
  for (const name of Object.keys(process.env)) if (name.startsWith('FM_')) vi.stubEnv(name, undefined);
  const root = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  const upstream = await startUpstream();
  const [port, inboxPort] = [await freePort(), await freePort()];
  writeFileSync(join(root, '.env'), `FM_SERVER=https://${upstream.server}\nFM_INBOX_PORT=${inboxPort}\n`);
  const vite = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [fileMakerBackend()],
    server: { host: '127.0.0.1', port, watch: null },
  });
  onTestFinished(async () => {
    await Promise.all([vite.close(), upstream.close()]);
    rmSync(root, { recursive: true });
  });
  await vite.listen();
  await vite.restart();

  const call = (path: string) => send(`http://127.0.0.1:${port}`, path);
  const path = `/fmi/odata/v4/Caf%C3%A9/A%2520B(ROWID=1)/x%2Fy?$filter="a"%20eq%20'../%25'&$select=${'x'.repeat(30_000)}`;
  await call(path);
  expect(upstream.seen.map(({ url }) => url)).toEqual([path]);
  expect((await call('/config.json')).json()).toMatchObject({ server: upstream.server, sandbox: null });
  expect((await call('/local/inbox')).json().url).toContain(`:${inboxPort}/`);
});

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'vite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startCompanyProxy } from '../testing/company-proxy.ts';
import { freePort, send } from '../testing/http.ts';
import { startUpstream } from '../testing/upstream.ts';
import { fileMakerBackend } from './vite-plugin.ts';

async function startVite(settings: string | Buffer) {
  for (const name of Object.keys(process.env)) if (/^FM_|_proxy$/i.test(name)) vi.stubEnv(name, undefined);
  const root = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  const port = await freePort();
  writeFileSync(join(root, '.env'), settings);
  const vite = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [fileMakerBackend()],
    server: { host: '127.0.0.1', port, watch: null },
  });
  onTestFinished(async () => {
    await vite.close();
    rmSync(root, { recursive: true });
  });
  await vite.listen();
  return { vite, call: (path: string) => send(`http://127.0.0.1:${port}`, path) };
}

test('Vite reads .env, forwards byte for byte, and hands its ports over on a restart', async () => {
  const upstream = await startUpstream();
  onTestFinished(() => upstream.close());
  const inboxPort = await freePort();
  const { vite, call } = await startVite(`FM_SERVER=https://${upstream.server}\nFM_INBOX_PORT=${inboxPort}\n`);
  await vite.restart();

  const path = `/fmi/odata/v4/Caf%C3%A9/A%2520B(ROWID=1)/x%2Fy?$filter="a"%20eq%20'../%25'&$select=${'x'.repeat(30_000)}`;
  await call(path);
  expect(upstream.seen.map(({ url }) => url)).toEqual([path]);
  expect((await call('/config.json')).json()).toMatchObject({ server: upstream.server, sandbox: null });
  expect((await call('/local/inbox')).json().url).toContain(`:${inboxPort}/`);
});

test.each(['utf8', 'utf16le'] as const)(
  'a %s .env with a byte-order mark sets the server and the proxy',
  async (encoding) => {
    const upstream = await startUpstream();
    onTestFinished(() => upstream.close());
    const proxy = await startCompanyProxy({ 'fms.test:443': upstream.server.split(':')[1] });
    const settings = `\ufeffFM_SERVER=fmnet:/fms.test/Shop\r\nHTTPS_PROXY=${proxy.url}\r\n`;
    const { call } = await startVite(Buffer.from(settings, encoding));
    expect((await call('/config.json')).json()).toMatchObject({ server: 'fms.test', sandbox: null });
    expect((await call('/fmi/odata/v4')).text).toBe('ok');
  },
);

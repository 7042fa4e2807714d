import { describe, expect, onTestFinished, test } from 'vitest';
import { stubWebRoot } from '../testing/app-server.ts';
import { send } from '../testing/http.ts';
import { skipNginx, startNginx } from '../testing/nginx.ts';
import { startUpstream } from '../testing/upstream.ts';

async function start(server: string, existingSite?: string) {
  const nginx = await startNginx({ server, existingSite, webRoot: stubWebRoot });
  onTestFinished(() => nginx.close());
  return nginx;
}

const credentials = btoa('ledger-admin:swordfish');
const headers = { authorization: `Basic ${credentials}` };

describe.skipIf(skipNginx)('the nginx files', () => {
  test('lead to the app, and log no account', async () => {
    const upstream = await startUpstream();
    onTestFinished(() => upstream.close());
    // A failure is what puts a request in the error log.
    upstream.answer((response) => response.destroy());
    const nginx = await start(upstream.server);
    for (const path of ['/', '/fmwebhooks'])
      expect((await send(nginx.url, path)).headers.location).toBe('/fmwebhooks/');

    for (const path of ['/fmi/admin', '/fmi/odata/v4']) await send(nginx.url, path, { headers });
    await expect.poll(nginx.logs).toContain('/fmi/odata/v4');
    for (const secret of ['ledger-admin', 'swordfish', credentials]) expect(nginx.logs()).not.toContain(secret);
  });

  test('show the server without port 443', async () => {
    const { url } = await start('127.0.0.1:443');
    expect((await send(url, '/fmwebhooks/config.json')).json().server).toBe('127.0.0.1');
  });

  test('are not swayed by the rest of an existing site', async () => {
    const upstream = await startUpstream();
    onTestFinished(() => upstream.close());
    const nginx = await start(
      upstream.server,
      `expires 1y; client_max_body_size 1; proxy_intercept_errors on; proxy_set_header Cookie $http_cookie;
       add_header Access-Control-Allow-Origin *; error_page 404 502 /; location ~ \\.(js|json|fmp12)$ { return 418; }`,
    );
    upstream.answer((response) => response.writeHead(404).end('from FileMaker'));
    const sending = { method: 'POST', body: '{}', headers: { ...headers, cookie: 'session=1' } };
    const reply = await send(nginx.url, '/fmi/odata/v4/Shop.fmp12', sending);
    expect(reply).toMatchObject({ status: 404, text: 'from FileMaker', headers: { 'cache-control': 'no-store' } });
    expect(reply.headers).not.toHaveProperty('access-control-allow-origin');
    expect(upstream.seen[0]?.headers).not.toHaveProperty('cookie');

    expect((await send(nginx.url, '/fmwebhooks/assets/index-a1b2c3.js')).status).toBe(200);
    // nginx writes the line after its reply.
    await expect.poll(nginx.logs).toContain('index-a1b2c3.js');
    expect(nginx.logs()).not.toContain('ledger-admin');
  });
});

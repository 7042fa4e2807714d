import { expect, test } from 'vitest';
import { stubWebRoot } from '../testing/app-server.ts';
import { describeFrontEnds } from '../testing/front-ends.ts';
import { freePort, send } from '../testing/http.ts';
import { skipNginx, startNginx } from '../testing/nginx.ts';
import { configSchema } from '../webhooks/local-api.ts';
import { pageHeaders } from './security-headers.ts';

describeFrontEnds(({ name, call, upstream, url }) => {
  const get = (file: string) => call(new URL(url()).pathname + file);

  test.each([
    ['', 200, 'text/html', 'no-store'],
    ['index.html', 200, 'text/html', 'no-store'],
    ['assets/index-a1b2c3.js', 200, 'text/javascript', 'public, max-age=31536000, immutable'],
    ['assets/index-gone.js', 404, 'text/', 'no-store'],
  ])('serves "%s" under the one policy', async (file, status, type, cache) => {
    const reply = await get(file);
    expect(reply).toMatchObject({ status, headers: { 'cache-control': cache } });
    expect(reply.headers['content-type']).toContain(type);
    for (const [header, value] of Object.entries(pageHeaders)) expect(reply.headers[header.toLowerCase()]).toBe(value);
    expect(reply.headers['content-security-policy']).not.toMatch(/unsafe|data:|\*/);
  });

  test.each(['../../', '..%2f..%2f', '%2e%2e/%2e%2e/'])('serves no file outside the app by way of %s', async (up) => {
    expect([400, 404]).toContain((await get(up + (name === 'Node' ? 'nginx.ts' : 'site.key'))).status);
  });

  test('tells the page which server is fixed', async () => {
    const reply = await get('config.json');
    expect(reply.headers['cache-control']).toBe('no-store');
    expect(configSchema.parse(reply.json())).toEqual({
      serverFixed: true,
      server: upstream().server,
      sandbox: null,
      inbox: name === 'Node',
    });
  });
});

test.skipIf(skipNginx)('nginx leads to the app, and logs no account', async ({ onTestFinished }) => {
  const nginx = await startNginx({ server: `127.0.0.1:${await freePort()}`, webRoot: stubWebRoot });
  onTestFinished(() => nginx.close());
  for (const path of ['/', '/fmwebhooks']) expect((await send(nginx.url, path)).headers.location).toBe('/fmwebhooks/');

  const credentials = btoa('ledger-admin:swordfish');
  await send(nginx.url, '/fmi/admin', { headers: { authorization: `Basic ${credentials}` } });
  await send(nginx.url, '/fmi/odata/v4', { headers: { authorization: `Basic ${credentials}` } });
  expect(nginx.logs()).toContain('/fmi/odata/v4');
  for (const secret of ['ledger-admin', 'swordfish', credentials]) expect(nginx.logs()).not.toContain(secret);
});

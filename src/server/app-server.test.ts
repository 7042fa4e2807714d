import { expect, test } from 'vitest';
import { describeFrontEnds } from '../testing/front-ends.ts';
import { configSchema } from '../webhooks/server-api/local-api.ts';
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

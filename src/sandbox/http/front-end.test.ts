import { describe, expect, it } from 'vitest';
import { rawSandbox } from '../../testing/raw-sandbox.ts';

describe('the web server in front', () => {
  it('refuses a URL over 8 KB and a body over 32 MB', async () => {
    const { get, post } = await rawSandbox();
    const urlOf = (length) => '/fmi/odata/v4/Shop?x='.padEnd(length, 'x');
    const replies = await Promise.all([8192, 8193, 40_000].map((length) => get(urlOf(length))));
    expect(replies.map((reply) => reply.status)).toEqual([200, 414, 414]);
    expect((await post('Shop/Returns', ' '.repeat(32 * 1024 * 1024 + 1))).status).toBe(413);
  });

  it('as IIS, answers a query of over 2,048 characters with an HTML 404', async () => {
    const { get } = await rawSandbox({ quirks: { iisQueryLimit: true } });
    const queryOf = (length) => get(`Shop?${'x='.padEnd(length, 'x')}`);
    expect((await queryOf(2048)).status).toBe(200);
    expect(await queryOf(2049)).toMatchObject({ status: 404, headers: { 'content-type': 'text/html' } });
  });

  it('serves nothing but OData', async () => {
    const { get } = await rawSandbox();
    expect(await get('/fmi/odata/v40')).toMatchObject({ status: 404, headers: { 'content-type': 'text/html' } });
  });

  it('logs requests as sent, without credentials', async () => {
    const { get, post, sandbox } = await rawSandbox();
    await get('Shop/Order%20Lines?%24top=1');
    await post('Shop/Returns', {});
    expect(sandbox.requests).toEqual([
      { method: 'GET', url: '/fmi/odata/v4/Shop/Order%20Lines?%24top=1', body: '' },
      { method: 'POST', url: '/fmi/odata/v4/Shop/Returns', body: '{}' },
    ]);
  });

  it.each([
    ['drop-before', []],
    ['drop-after', [1]],
    ['cut', [1]],
  ] as const)('on %s, fails the request and leaves rows %j', async (interception, rows) => {
    const { post, sandbox, shop } = await rawSandbox();
    sandbox.intercept(() => interception);
    await expect(post('Shop/Returns', {})).rejects.toMatchObject({ code: 'ECONNRESET' });
    expect(shop.rowIds('Returns')).toEqual(rows);
  });

  it('answers in the server’s place, until the interceptor is removed', async () => {
    const { get, post, sandbox, shop } = await rawSandbox();
    sandbox.intercept(async ({ method }) => (method === 'POST' ? { status: 503, body: 'Busy' } : undefined));
    expect(await post('Shop/Returns', {})).toMatchObject({ status: 503, text: 'Busy' });
    expect((await get('Shop')).status).toBe(200);
    expect(shop.rowIds('Returns')).toEqual([]);
    sandbox.intercept(undefined);
    expect((await post('Shop/Returns', {})).status).toBe(201);
  });

  it('closes while a request hangs', async () => {
    const { get, sandbox } = await rawSandbox();
    sandbox.intercept(() => 'hang');
    const hanging = get('Shop').catch((error) => error.code);
    await expect.poll(() => sandbox.requests).toHaveLength(1);
    await sandbox.close();
    expect(await hanging).toBe('ECONNRESET');
  });
});

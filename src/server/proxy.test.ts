import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { describeFrontEnds } from '../testing/front-ends.ts';
import { open, send } from '../testing/http.ts';
import { startReceiver } from '../testing/receiver.ts';
import { makeCertificate } from '../testing/upstream.ts';
import { dataHeaders } from './security-headers.ts';

const path = '/fmi/odata/v4/Shop';
const refusal = (reply: Awaited<ReturnType<typeof send>>) => [reply.status, reply.json().error.code];

describeFrontEnds(({ name, call, upstream, url, startAnother }) => {
  test('passes credentials and body with the server’s own name, and no cookie', async () => {
    const headers = { authorization: 'Basic YTpi', accept: 'application/xml', 'content-type': 'application/json' };
    const body = '{"tableName":"Café"}';
    await call(path, { method: 'POST', body, headers: { ...headers, cookie: 'a=1', origin: new URL(url()).origin } });
    const [seen] = upstream().seen;
    expect(seen).toMatchObject({ method: 'POST', body, servername: 'localhost', headers });
    expect(seen?.headers.host).toBe(upstream().server);
    expect(seen?.headers).not.toHaveProperty('cookie');
    expect(seen?.headers).not.toHaveProperty('origin');
  });

  test('sends a POST without a body with a length of 0', async () => {
    await call(`${path}/Webhook.Delete(1)`, { method: 'POST' });
    expect(upstream().seen[0]?.headers['content-length']).toBe('0');
  });

  test.each([200, 401, 404, 413, 502, 504])('passes a %i page as it is, but inert and uncached', async (status) => {
    const dropped = { 'www-authenticate': 'Basic', 'set-cookie': 'a=1', 'access-control-allow-origin': '*' };
    const overruled = { 'cache-control': 'max-age=99', 'content-security-policy': 'default-src *' };
    upstream().answer((response) =>
      response.writeHead(status, { ...dropped, ...overruled, 'content-type': 'text/html' }).end('<h1>Page</h1>'),
    );
    const reply = await call(path);
    expect(reply).toMatchObject({ status, text: '<h1>Page</h1>', headers: { 'content-type': 'text/html' } });
    for (const header of Object.keys(dropped)) expect(reply.headers).not.toHaveProperty(header);
    for (const [header, value] of Object.entries(dataHeaders)) expect(reply.headers[header.toLowerCase()]).toBe(value);
  });

  test.each([301, 302, 303, 307, 308])('neither follows a %i nor says where it leads', async (status) => {
    const location = `https://${upstream().server}/fmi/odata/elsewhere`;
    upstream().answer((response) =>
      response.writeHead(status, { location, 'x-accel-redirect': '/fmi/odata/elsewhere' }).end(),
    );
    const reply = await call(path);
    expect(upstream().seen).toHaveLength(1);
    expect(reply.headers).not.toHaveProperty('location');
    if (name === 'Node') expect(refusal(reply)).toEqual([502, 'proxy-redirect']);
  });

  test.each(['PUT', 'PATCH', 'DELETE', 'OPTIONS'])('refuses %s on records', async (method) => {
    for (const tail of ['Orders(1)', 'Webhook.Log(1)', 'Orders/v4/x/Webhook.Add', 'Orders?x=/Webhook.Add']) {
      expect(refusal(await call(`/fmi/odata/v4/Shop/${tail}`, { method }))).toEqual([405, 'proxy-refused']);
    }
    expect(upstream().seen).toEqual([]);
  });

  test.each(['PUT', 'PATCH', 'DELETE'])('passes %s to a webhook call, with its body', async (method) => {
    const body = '{"rowIDs":[1]}';
    await call('/fmi/odata/v4/Shop/Webhook.Invoke(3)', {
      method,
      body,
      headers: { 'content-length': `${body.length}` },
    });
    expect(upstream().seen).toMatchObject([{ method, body }]);
  });

  test.each([
    { origin: 'https://other.example' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'same-origin', 'sec-fetch-dest': 'script' },
    { 'sec-fetch-site': 'same-origin', 'sec-fetch-dest': 'document' },
    { 'x-fm-server': '127.0.0.1:1' },
  ])('refuses a call with %o', async (headers) => {
    expect(refusal(await call(path, { headers }))).toEqual([403, 'proxy-refused']);
    expect(upstream().seen).toEqual([]);
  });

  test('takes a call that names the fixed server', async () => {
    expect((await call(path, { headers: { 'x-fm-server': upstream().server.toUpperCase() } })).text).toBe('ok');
  });

  test.each([{}, { 'transfer-encoding': 'chunked' }])('takes 10 MB and not a byte more, with %o', async (headers) => {
    const post = (bytes: number) => call(path, { method: 'POST', headers, body: Buffer.alloc(bytes, 'x') });
    expect(refusal(await post(10 * 2 ** 20 + 1))).toEqual([413, 'proxy-too-large']);
    expect(upstream().seen).toEqual([]);
    expect((await post(10 * 2 ** 20)).text).toBe('ok');
  });

  test('streams a reply before it is complete, and hangs up when the browser does', async () => {
    let answering: ServerResponse | undefined;
    upstream().answer((response) => (answering = response).write('first'));
    const reply = await open(url(), path);
    expect(String(await once(reply, 'data'))).toBe('first');
    reply.destroy();
    await once(answering!, 'close');
  });

  test('keeps a compressed reply compressed', async () => {
    upstream().answer((response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('small')));
    const reply = await call(path, { headers: { 'accept-encoding': 'gzip' } });
    expect([reply.headers['content-encoding'], gunzipSync(reply.bytes).toString()]).toEqual(['gzip', 'small']);
  });

  test.runIf(name === 'nginx')('compresses a large reply', async () => {
    const metadata = '<Property/>'.repeat(200_000);
    upstream().answer((response) => response.writeHead(200, { 'content-type': 'application/xml' }).end(metadata));
    const reply = await call(path, { headers: { 'accept-encoding': 'gzip' } });
    expect(reply.bytes.length).toBeLessThan(metadata.length / 10);
    expect(gunzipSync(reply.bytes).toString()).toBe(metadata);
  });

  test.each([{}, { 'content-length': '1000' }])('cuts off a reply that was cut off, with %o', async (headers) => {
    let answering: ServerResponse | undefined;
    upstream().answer((response) =>
      (answering = response).writeHead(200, { ...headers, 'content-type': 'application/json' }).write('{"value":['),
    );
    const reply = await open(url(), path, { headers: { 'accept-encoding': 'gzip' } });
    answering?.destroy();
    await expect(buffer(reply)).rejects.toThrow('aborted');
    upstream().reset();
    expect((await call(path)).text).toBe('ok');
  });

  test('says so when the server hangs up, and does not send the POST again', async () => {
    upstream().answer((response) => response.destroy());
    expect(refusal(await call(path, { method: 'POST' }))).toEqual([502, 'proxy-unreachable']);
    expect(upstream().seen).toHaveLength(1);
  });

  test('names a server that is down', async () => {
    const down = await startReceiver();
    onTestFinished(down.close);
    await down.stop();
    const server = new URL(down.url).host;
    const reply = await send(await startAnother({ server }), `${path}.html`);
    expect(refusal(reply)).toEqual([502, 'proxy-unreachable']);
    expect(reply.json().error.message).toContain(server);
    expect(reply.headers).toMatchObject({ 'content-type': 'application/json', 'cache-control': 'no-store' });
  });

  test('gives up on a server that falls silent, before or within its reply', async () => {
    const impatient = await startAnother({ limits: { silenceMs: 1000 } });
    upstream().answer(() => {});
    expect(refusal(await send(impatient, path))).toEqual([504, 'proxy-timeout']);
    upstream().answer((response) => response.write('{'));
    await expect(send(impatient, path)).rejects.toThrow('aborted');
  });

  test('checks the certificate when given one to trust', async () => {
    const reply = await send(await startAnother({ ca: (await makeCertificate()).cert }), path);
    expect(refusal(reply)).toEqual([502, name === 'Node' ? 'proxy-certificate' : 'proxy-unreachable']);
    expect(reply.json().error.message).toContain('certificate');
    expect(upstream().seen).toEqual([]);
    expect((await send(await startAnother({ ca: upstream().cert }), path)).text).toBe('ok');
  });
});

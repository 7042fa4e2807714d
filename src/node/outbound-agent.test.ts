import { once } from 'node:events';
import { request } from 'node:http';
import { get } from 'node:https';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { serveStub } from '../testing/app-server.ts';
import { startCompanyProxy } from '../testing/company-proxy.ts';
import { connect } from '../testing/connect.ts';
import { startCommand } from '../testing/process.ts';
import { startReceiver } from '../testing/receiver.ts';
import { issueCertificate, startUpstream } from '../testing/upstream.ts';
import { httpsFetch } from './https-fetch.ts';
import { agentFor } from './outbound-agent.ts';

afterEach(() => void vi.unstubAllEnvs());

const path = '/fmi/odata/v4';
const portOf = (address: string) => address.split(':').at(-1)!;
const settingsFor = (proxy: string) => ({ https_proxy: proxy, HTTPS_PROXY: proxy, no_proxy: '', NO_PROXY: '' });

function useProxy(proxy: string) {
  for (const [name, value] of Object.entries(settingsFor(proxy))) vi.stubEnv(name, value);
}

async function serverNamed(name: string, validity = {}) {
  const certificate = await issueCertificate(name, validity);
  const upstream = await startUpstream(certificate);
  onTestFinished(() => upstream.close());
  return { ...upstream, ...certificate, port: portOf(upstream.server) };
}

/** Each gives the reply's text, or all that the user is told about the failure. */
const callers = {
  'the command': (server: string, ca?: string) =>
    httpsFetch(ca)(`https://${server}${path}`, {}).then(
      (reply) => reply.text(),
      (error) => `${error.message} ${error.advice} ${error.detail}`,
    ),
  'the app': async (server: string, ca?: string) => (await (await serveStub({ server, ca }))(path)).text,
};

describe.each(Object.entries(callers))('%s', (_, call) => {
  test('trusts the server’s own certificate or its authority’s, and no other', async () => {
    const { server, cert, authority, seen } = await serverNamed('localhost');
    const other = await issueCertificate('localhost');
    expect(await call(server, other.cert)).toContain('The certificate is not trusted');
    expect(await call(server, other.authority)).toContain('The certificate is not trusted');
    expect(seen).toEqual([]);
    expect([await call(server, cert), await call(server, authority)]).toEqual(['ok', 'ok']);
  });

  test('says so when the trusted certificate has another name, or has expired', async () => {
    const misnamed = await serverNamed('fms.test');
    expect(await call(misnamed.server, misnamed.cert)).toContain(
      'does not match: it is for fms.test, not for localhost',
    );
    const old = await serverNamed('localhost', { notBeforeDate: new Date('2020'), notAfterDate: new Date('2021') });
    expect(await call(old.server, old.cert)).toContain('The certificate has expired');
    expect([...misnamed.seen, ...old.seen]).toEqual([]);
  });

  test('goes through HTTPS_PROXY with its login, checks the certificate there too, and leaves loopback out', async () => {
    const { server, port, cert, seen } = await serverNamed('fms.test');
    const proxy = await startCompanyProxy({ 'fms.test:443': port, 'alias.test:443': port }, { login: 'me:p@ss/100%' });
    useProxy(`http://me:p%40ss%2F100%25@${proxy.host}`);
    expect(await call('fms.test', cert)).toBe('ok');
    expect(seen).toMatchObject([{ servername: 'fms.test', headers: { host: 'fms.test' } }]);
    expect(seen[0].headers).not.toHaveProperty('proxy-authorization');
    expect(await call('alias.test', cert)).toContain('it is for fms.test, not for alias.test');
    expect(await call(server)).toBe('ok');
    expect(proxy.seen).toEqual(['CONNECT fms.test:443', 'CONNECT alias.test:443']);
  });

  test('blames the proxy, not FileMaker, for the proxy’s refusal', async () => {
    const proxy = await startCompanyProxy({}, { login: 'me:right' });
    useProxy(proxy.url);
    expect(await call('fms.test')).toContain(`The proxy ${proxy.host} needs a login`);
    useProxy(`http://me:swordfish@${proxy.host}`);
    expect(await call('fms.test')).toMatch(/^(?!.*swordfish).*refused the login/);
    useProxy(`http://me:right@${proxy.host}`);
    expect(await call('fms.test')).toMatch(/did not connect to fms.test:443 \(status 403\).*NO_PROXY/);
    useProxy(`socks5://${proxy.host}`);
    expect(await call('fms.test')).toContain('HTTPS_PROXY must look like');
  });
});

test('a tunnel is kept for the next request, and carries large bodies both ways', async () => {
  const upstream = await serverNamed('fms.test');
  const proxy = await startCompanyProxy({ 'fms.test:443': upstream.port });
  useProxy(proxy.url);
  const large = 'é'.repeat(2_000_000);
  upstream.answer((response) => response.end(large));
  const fetchText = async (init) => (await httpsFetch()('https://fms.test/', init)).text();
  expect([await fetchText({}), await fetchText({})].map((text) => text === large)).toEqual([true, true]);
  expect(proxy.seen).toHaveLength(1);
  await fetchText({ method: 'POST', body: large });
  expect(upstream.seen[2].body === large).toBe(true);
});

test('a request can be cancelled while the proxy is silent, which closes the connection', async () => {
  const proxy = await startCompanyProxy({}, { silent: true });
  useProxy(proxy.url);
  const controller = new AbortController();
  const reply = httpsFetch()('https://fms.test/', { signal: controller.signal });
  await expect.poll(() => proxy.tunnels.size).toBe(1);
  controller.abort();
  await expect(reply).rejects.toThrow('aborted');
  await expect.poll(() => proxy.tunnels.size).toBe(0);
});

test('by default, only the certificates that Node trusts are accepted', async () => {
  const url = new URL(`https://${(await serverNamed('localhost')).server}`);
  const [error] = await once(get(url, { agent: agentFor(url) }), 'error');
  expect(error.code).toBe('UNABLE_TO_VERIFY_LEAF_SIGNATURE');
});

test('a plain request goes to HTTP_PROXY whole', async () => {
  const receiver = await startReceiver();
  onTestFinished(() => receiver.close());
  const proxy = await startCompanyProxy({ 'hooks.test:80': portOf(receiver.url) }, { login: 'me:100%' });
  const url = new URL('http://hooks.test/in?a=1');
  const agent = agentFor(url, { env: { HTTP_PROXY: `http://me:100%@${proxy.host}` } });
  const [reply] = await once(request(url, { method: 'POST', agent }).end('{"a":1}'), 'response');
  expect(reply.resume().statusCode).toBe(200);
  expect(proxy.seen).toEqual(['POST http://hooks.test/in?a=1']);
});

test('the command reaches a server that only the proxy knows, and then ends', async () => {
  const { sandbox } = await connect();
  const proxy = await startCompanyProxy({ 'fms.test:443': portOf(sandbox.url) });
  const { account, password } = sandbox.accounts.find(({ database }) => database === 'Shop')!;
  const env = { ...settingsFor(proxy.url), FM_USERNAME: account, FM_PASSWORD: password };
  const { code, stdout } = await startCommand(['export', '--server', 'fms.test', '--database', 'Shop'], { env })
    .finished;
  expect({ code, file: JSON.parse(stdout) }).toMatchObject({ code: 0, file: { webhooks: [] } });
});

import { expect, test } from 'vitest';
import { proxyFor } from './proxy-settings.ts';

const both = { HTTPS_PROXY: 'http://secure.test:1', HTTP_PROXY: 'plain.test:2' };
const choice = (url: string, env: object) => proxyFor(new URL(url), { ...env })?.href;

test('each scheme has its setting, in either case, with or without http://', () => {
  expect(choice('https://fms.test', both)).toBe('http://secure.test:1/');
  expect(choice('http://fms.test', both)).toBe('http://plain.test:2/');
  expect(choice('https://fms.test', { ...both, https_proxy: ' https://lower.test ' })).toBe('https://lower.test/');
  expect(choice('https://fms.test', { ...both, no_proxy: 'fms.test' })).toBeUndefined();
  expect(choice('https://fms.test', { HTTP_PROXY: 'plain.test', HTTPS_PROXY: '' })).toBeUndefined();
});

test.each(['localhost', 'LOCALHOST.', 'a.localhost', '127.0.0.1', '127.9.9.9:8443', '[::1]', '[::ffff:127.0.0.1]'])(
  '%s never goes through the proxy',
  (host) => expect(choice(`https://${host}`, both)).toBeUndefined(),
);

test.each([
  ['*', 'fms.test', true],
  ['other.test, FMS.test', 'fms.test', true],
  ['a.test;fms.test b.test', 'fms.test.', true],
  ['corp.test', 'fms.corp.test', true],
  ['.corp.test', 'corp.test', true],
  ['*.corp.test', 'fms.corp.test', true],
  ['corp.test', 'megacorp.test', false],
  ['fms.test:443', 'fms.test', true],
  ['fms.test:8443', 'fms.test', false],
  ['192.0.2.7', '192.0.2.7', true],
  ['2.7', '192.0.2.7', false],
  ['192.0.2.0/24', '192.0.2.7', true],
  ['192.0.2.0/30', '192.0.2.7', false],
  ['192.0.2.0/99', '192.0.2.7', false],
  ['192.0.*', '192.0.2.7', true],
  ['2001:db8::1', '[2001:db8:0::1]', true],
  ['[2001:db8::1]:443', '[2001:db8::1]', true],
  ['2001:db8::/32', '[2001:db8::1]', true],
  [',,', 'fms.test', false],
])('with NO_PROXY=%s, %s is reached directly: %s', (NO_PROXY, host, isDirect) => {
  expect(choice(`https://${host}`, { ...both, NO_PROXY }) === undefined).toBe(isDirect);
});

test.each(['socks5://me:swordfish@proxy.test', 'http://me:swordfish#1@proxy.test', 'http://me:1/swordfish@proxy.test'])(
  '%s is refused, and its password is not repeated',
  (HTTPS_PROXY) => {
    expect(() => choice('https://fms.test', { HTTPS_PROXY })).toThrow(/^HTTPS_PROXY must look like (?!.*swordfish)/);
  },
);

import { expect, test } from 'vitest';
import { parseServerAddress } from './address.ts';

const host = 'fms.example.com';

test.each([
  [`fmnet:/${host}/Shop`, 'Shop'],
  [`FMNET://${host}:5003/Shop.fmp12`, 'Shop'],
  [`"fmnet:/${host}/Sales/50% off #2"`, '50% off #2'],
  [`fmnet:/${host}/`, undefined],
  [`file:Shop\nfmnet:/${host}/My Shop\nfmnet:/other/Shop`, 'My Shop'],
  [`file:Shop fmnet:/${host}/My Shop filewin:/C:/Shop`, 'My Shop'],
  [`fmp://${host}/My%20Shop.fmp12?script=Open&param=a/b`, 'My Shop'],
  [`<fmp22://${host}/Shop>`, 'Shop'],
  [`jdbc:filemaker://${host}:2399/Shop`, 'Shop'],
  [`My Shop (${host})`, 'My Shop'],
  [`https://${host}/fmi/webd/My%20Shop?script=Open`, 'My Shop'],
  [`${host}/fmi/webd#Shop`, 'Shop'],
  [`https://${host}/fmi/webd/`, undefined],
  [`https://${host}/fmi/data/vLatest/databases/Shop/layouts/Orders/records`, 'Shop'],
  [`https://${host}/fmi/xml/fmresultset.xml?-lay=Orders&-db=Shop&-findall`, 'Shop'],
  [`https://${host}/admin-console/app/dashboard`, undefined],
  [`http://${host}:16001/admin-console`, undefined],
  [`https:/${host}`, undefined],
])('%j gives the host and the file', (text, database) => {
  expect(parseServerAddress(text)).toEqual({ host, database, otto: false });
});

test('an IPv6 host stays in brackets, and only an HTTPS port is kept', () => {
  expect(parseServerAddress('fmnet:/[2001:db8::1]/Shop')).toMatchObject({ host: '[2001:db8::1]', database: 'Shop' });
  expect(parseServerAddress('https://h:8443/fmi/webd/Shop').host).toBe('h:8443');
});

test.each([
  ['filewin:/C:/Files/Shop.fmp12', 'a local file'],
  ['filemac:/Macintosh HD/Shop', 'a local file'],
  ['file:Shop', 'a local file'],
  ['fmp://$/Shop', 'a local file'],
  ['fmp://~/Shop', 'a local file'],
  ['fmnet:/*/Shop', 'not a server address'],
  ['fmnet:/', 'not a server address'],
  [`fmp://admin:swordfish@${host}/Shop`, 'Leave the account and password out'],
])('%s is refused', (text, cause) => {
  expect(() => parseServerAddress(text)).toThrow(cause);
  expect(() => parseServerAddress(text)).not.toThrow('swordfish');
});

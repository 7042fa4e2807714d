import { expect, test } from 'vitest';
import { hideUrlSecrets } from './url-secrets.ts';
import { MASK, maskUrl } from './secrets.ts';

test.each([
  ['https://bob:', 'Summer', '@a.invalid/hook'],
  ['https://bob:', 'Summer#2026', '@a.invalid/hook'],
  ['https://bob:', 'Sum/mer?@1', '@a.invalid:8443/hook'],
  [' https://bob:', 'Summer', '@a.invalid/hook'],
])('the password in %s%s%s is hidden, whether or not the URL is valid', (before, password, after) => {
  const url = before + password + after;
  expect([maskUrl(url), hideUrlSecrets(url)]).toEqual([before + MASK + after, before + MASK + after]);
});

test.each(['https://a.invalid:8443/@team', 'https://a.invalid/x:y@z', 'https://[::1]/@team'])(
  '%s has no password',
  (url) => expect([maskUrl(url), hideUrlSecrets(url)]).toEqual([url, url]),
);

import { expect, test } from 'vitest';
import { hideUrlSecrets } from './url-secrets.ts';
import { MASK } from './secrets.ts';

test.each([
  ['https://bob:', 'Summer', '@a.invalid/hook'],
  ['https://bob:', 'Summer#2026', '@a.invalid/hook'],
  ['https://bob:', 'Sum/mer?@1', '@a.invalid:8443/hook'],
  [' https://bob:', 'Summer', '@a.invalid/hook'],
])('the password in %s%s%s is hidden, whether or not the URL is valid', (before, password, after) => {
  const url = before + password + after;
  expect(hideUrlSecrets(url)).toBe(before + MASK + after);
});

test.each(['https://a.invalid:8443/@team', 'https://a.invalid/x:y@z', 'https://[::1]/@team'])(
  '%s has no password',
  (url) => expect(hideUrlSecrets(url)).toBe(url),
);

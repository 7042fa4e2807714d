import { expect, test } from 'vitest';
import { curlCommand } from './copy-request.ts';

test.each([
  [{ mode: 'account', account: "o'neil", password: 'secret' }, `--user 'o'\\''neil'`, ''],
  [{ mode: 'otto', key: 'dk_secret' }, '--header "Authorization: Bearer ${FM_OTTO_KEY:?}"', '/otto'],
  [{ mode: 'claris', token: 'secret' }, '--header "Authorization: FMID ${FM_CLARIS_TOKEN:?}"', ''],
] as const)('curl for %j holds no secret and checks the certificate', (credentials, login, prefix) => {
  expect(curlCommand({ origin: 'https://fms.example', credentials, insecure: false }, ['/Shop/Orders?$top=1'])).toBe(
    `curl --globoff ${login} \\
  --header 'Accept: application/json' \\
  'https://fms.example${prefix}/fmi/odata/v4/Shop/Orders?$top=1'`,
  );
});

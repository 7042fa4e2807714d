import { expect, test } from 'vitest';
import { redact, secretsOf } from './redact.ts';
import { MASK } from './secrets.ts';

const hide = (text: string, url: string) =>
  redact(text, secretsOf({ table: 'Items', url, select: '', filter: '', headers: {}, notifySchemaChanges: false }));

test.each([
  ['bob:Summer', 'Ym9iOlN1bW1lcg=='],
  ['bob:S%C3%BC%40mer', 'Ym9iOlPDvEBtZXI='],
  ['token', 'dG9rZW46'],
])('the login %s is hidden where it is quoted as Basic authorization', (login, quoted) => {
  expect(hide(`Refused: Basic ${quoted}`, `https://${login}@a.invalid/hook`)).toBe(`Refused: Basic ${MASK}`);
});

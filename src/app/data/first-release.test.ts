import { expect, onTestFinished, test, vi } from 'vitest';
import { firstReleaseSample } from '../../testing/released.ts';
import { savedResend } from './saved-resend.ts';
import { restoreSession, sessionStore } from './session.ts';

test('a resend that the first release stopped is found under its login, with its progress', () => {
  const { sessionStorage, localStorage, resentThrough } = JSON.parse(firstReleaseSample('browser.json'));
  const storage = (values) => ({ getItem: (key) => values[key] ?? null });
  vi.stubGlobal('window', { sessionStorage: storage(sessionStorage), localStorage: storage(localStorage) });
  onTestFinished(() => void vi.unstubAllGlobals());

  restoreSession({ serverFixed: false });
  const { client, login } = sessionStore.get();
  expect(login).toMatchObject(JSON.parse(sessionStorage['fm-webhooks.login']));
  expect(savedResend(client.database('Shop'), resentThrough).read()).toMatchObject({
    required: 320,
    sent: 100,
    lastRowId: 100,
  });
});

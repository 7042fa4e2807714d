import { expect, onTestFinished, test, vi } from 'vitest';
import { firstReleaseSample, secondReleaseSample } from '../../testing/released.ts';
import { sentRowsOf } from '../../webhooks/edit/sent-rows.ts';
import { savedEdits } from './saved-edit.ts';
import { restoreSession, sessionStore } from './session.ts';

test('the progress of an edit and the choice of notifications are found as they were stored', async () => {
  const { sessionStorage } = JSON.parse(firstReleaseSample('browser.json'));
  const { localStorage, edit } = JSON.parse(secondReleaseSample('browser.json'));
  const storage = (values) => ({ getItem: (key) => values[key] ?? null });
  const Notification = { permission: 'granted' };
  vi.stubGlobal('window', {
    sessionStorage: storage(sessionStorage),
    localStorage: storage(localStorage),
    Notification,
  });
  vi.stubGlobal('Notification', Notification).stubGlobal('isSecureContext', true);
  onTestFinished(() => void vi.unstubAllGlobals());

  restoreSession({ serverFixed: false });
  expect(sentRowsOf(sessionStore.get().client.database('Shop'), edit, savedEdits).earlier).toEqual([1, 2, 5]);
  expect((await import('./notifications.ts')).isNotifying.get()).toBe(true);
});

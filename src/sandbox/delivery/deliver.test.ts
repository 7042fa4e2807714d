import http from 'node:http';
import https from 'node:https';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { rawSandbox } from '../../testing/raw-sandbox.ts';
import { startReceiver } from '../../testing/receiver.ts';
import { listen } from '../http/listen.ts';
import { deliver } from './deliver.ts';

const send = (url, allowRemote = false) =>
  deliver({ webhook: url, headers: {} }, '{}', {
    allowRemote,
    receiverErrors: 'http-status',
    signal: new AbortController().signal,
  });

/** Replaces Node's clients, so that nothing leaves this process even if the guard is broken. */
function recordAttempts() {
  const attempts: string[] = [];
  for (const client of [http, https]) {
    vi.spyOn(client, 'request').mockImplementation((url) => {
      attempts.push(new URL(url).hostname);
      throw new Error('No connection is made in this test.');
    });
  }
  return attempts;
}

afterEach(() => vi.restoreAllMocks());

describe('delivery', () => {
  it.each([
    'https://receiver.invalid/',
    'https://receiver.test/',
    'http://192.0.2.1/',
    'http://[2001:db8::1]/',
    'http://127.0.0.1.receiver.test/',
    'http://localhost.receiver.test/',
    'http://127.0.0.1@receiver.test/',
  ])('refuses %s without a lookup or a connection', async (url) => {
    const attempts = recordAttempts();
    await expect(send(url)).rejects.toMatchObject({ code: 1631 });
    expect(attempts).toEqual([]);
  });

  it('goes beyond loopback when allowed, but never to .invalid', async () => {
    const attempts = recordAttempts();
    await Promise.allSettled([send('https://receiver.test/', true), send('https://receiver.invalid/', true)]);
    expect(attempts).toEqual(['receiver.test']);
  });

  it('follows no redirect', async () => {
    const receiver = await startReceiver();
    onTestFinished(receiver.close);
    const redirecting = http.createServer((_, response) => response.writeHead(307, { Location: receiver.url }).end());
    const { port, close } = await listen(redirecting, 0);
    onTestFinished(close);
    await expect(send(`http://127.0.0.1:${port}/`)).rejects.toMatchObject({ code: 307 });
    expect(receiver.deliveries).toEqual([]);
  });

  it("reports a receiver's self-signed certificate", async () => {
    const { sandbox } = await rawSandbox();
    await expect(send(sandbox.url)).rejects.toMatchObject({ code: 1633 });
  });
});

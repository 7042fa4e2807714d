import { join } from 'node:path';
import { test as base, expect, type Page } from '@playwright/test';
import { root } from '../../.ci/commands.mjs';
import { startSandbox } from '../../src/sandbox/sandbox.ts';
import { type AppServer, type AppServerOptions, startAppServer } from '../../src/server/app-server.ts';
import { startReceiver } from '../../src/testing/receiver.ts';

export const webRoot = join(root, 'dist', 'web');

interface Fixtures {
  sandboxOptions: Parameters<typeof startSandbox>[0];
  /** Overrides for the local server, such as `{ sandbox: undefined }` or `{ limits: { silenceMs: 100 } }`. */
  serverOptions: Partial<AppServerOptions>;
  sandbox: Awaited<ReturnType<typeof startSandbox>>;
  receiver: Awaited<ReturnType<typeof startReceiver>>;
  appServer: AppServer;
  /** CSP violations and uncaught errors so far. A test that causes one on purpose takes it out again. */
  pageFaults: string[];
}

export const test = base.extend<Fixtures>({
  sandboxOptions: [{}, { option: true }],
  serverOptions: [{}, { option: true }],

  sandbox: async ({ sandboxOptions }, use) => {
    const sandbox = await startSandbox({ port: 0, retryMs: 200, ...sandboxOptions });
    await use(sandbox);
    await sandbox.close();
  },

  receiver: async ({}, use) => {
    const receiver = await startReceiver();
    await use(receiver);
    await receiver.close();
  },

  appServer: async ({ sandbox, serverOptions }, use) => {
    const server = await startAppServer({ webRoot, host: '127.0.0.1', port: 0, sandbox, ...serverOptions });
    await use(server);
    await server.close();
  },

  baseURL: ({ appServer }, use) => use(appServer.url),

  pageFaults: [
    async ({ context }, use) => {
      const faults: string[] = [];
      let finished = false;
      context.on('weberror', (error) => faults.push(`Uncaught: ${error.error().stack}`));
      // Only this event tells of an `eval` whose failure was caught.
      await context.addInitScript(() =>
        addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI, sourceFile }) =>
          console.error(`Content Security Policy: ${violatedDirective} blocked ${blockedURI} in ${sourceFile}`),
        ),
      );
      const note = (text: string) => /Content.Security.Policy/i.test(text) && faults.push(text);
      context.on('console', (message) => note(message.text()));
      // Playwright leaves out what the browser logs about workers.
      const watchWorkers = async (page: Page) => {
        const session = await context.newCDPSession(page);
        session.on('Log.entryAdded', ({ entry }) => entry.source === 'worker' && note(entry.text));
        await session.send('Log.enable');
      };
      context.on('page', (page) =>
        watchWorkers(page).catch((error) => {
          if (!page.isClosed() && !finished) throw error;
        }),
      );
      await use(faults);
      finished = true;
      expect(faults, 'CSP violations and uncaught errors').toEqual([]);
    },
    { auto: true },
  ],
});

export { expect };

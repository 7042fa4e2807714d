import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RelayOptions } from '../../src/relay/relay.ts';
import { startAppServer } from '../../src/server/app-server.ts';
import { adminLogin, startRelayOn, startTableReceiver } from '../../src/testing/relay.ts';
import { RelayClient } from '../../src/webhooks/relayed/client.ts';
import type { RelayedDefinitionInput } from '../../src/webhooks/relayed/definition.ts';
import { test as base, expect, webRoot } from './fixtures.ts';

interface RelayFixtures {
  relayOptions: Partial<RelayOptions>;
  /** A relay on the sandbox's file Shop. It serves the page. */
  relay: Awaited<ReturnType<typeof startRelayOn>>;
  api: RelayClient;
  tableReceiver: Awaited<ReturnType<typeof startTableReceiver>>;
  /** Creates "Orders to ERP" with the key `orders`, and waits until its doorbell rings. */
  addRelayed: (changes?: Partial<RelayedDefinitionInput>) => Promise<void>;
}

export const test = base.extend<RelayFixtures>({
  relayOptions: [{}, { option: true }],

  tableReceiver: async ({}, use) => {
    const receiver = await startTableReceiver();
    await use(receiver);
    await receiver.close();
  },

  // oxlint-disable-next-line no-unused-vars -- naming the receiver makes the relay stop before it
  relay: async ({ sandbox, relayOptions, tableReceiver: _ }, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
    const relay = await startRelayOn(sandbox, { store: join(folder, 'relay.db'), ...relayOptions });
    await use(relay);
    await relay.close();
    rmSync(folder, { recursive: true, force: true });
  },

  appServer: async ({ sandbox, serverOptions, relay }, use) => {
    const server = await startAppServer({ webRoot, host: '127.0.0.1', port: 0, sandbox, relay, ...serverOptions });
    await use(server);
    await server.close();
  },

  api: ({ appServer }, use) => use(new RelayClient({ base: appServer.url, credentials: () => adminLogin })),

  addRelayed: ({ api, tableReceiver }, use) =>
    use(async (changes = {}) => {
      const to = { url: `${tableReceiver.url}/hook` };
      await api.create({
        key: 'orders',
        name: 'Orders to ERP',
        table: 'Orders',
        select: ['id', 'Notes'],
        to,
        ...changes,
      });
      const states = async () => (await api.status()).doorbells.map(({ state }) => state);
      await expect.poll(states).toContain('ringing');
    }),
});

export { expect };

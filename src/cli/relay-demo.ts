import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Relay, RelayOptions } from '../relay/relay.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import { startDemoSandbox } from '../server/demo-sandbox.ts';
import { relayedDefinitionSchema } from '../webhooks/relayed/definition.ts';
import { clientFor } from './connection.ts';

interface Demo {
  sandbox: Sandbox;
  target: Pick<RelayOptions, 'database' | 'credentials' | 'connect'> & { host: string };
  /** It goes when the sandbox's records do. */
  store: string;
  /** So that the editor has a mirror to offer. */
  mirrors: Map<string, string>;
  addWebhook: (relay: Relay, inboxUrl: string) => Promise<void>;
  close(): Promise<void>;
}

/** What the relay runs on when no server is given. */
export async function startDemo(): Promise<Demo> {
  const sandbox = await startDemoSandbox();
  const { host } = new URL(sandbox.url);
  const [{ database, account, password } = { database: '', account: '', password: '' }] = sandbox.accounts;
  const folder = mkdtempSync(join(tmpdir(), 'fm-webhooks-relay-'));
  return {
    sandbox,
    target: {
      host,
      database,
      credentials: { mode: 'account', account, password },
      connect: (login) => clientFor(host, login, sandbox.certificate),
    },
    store: join(folder, 'relay.db'),
    mirrors: new Map([['demo', join(folder, 'mirror.db')]]),
    addWebhook: (relay, inboxUrl) =>
      relay.save(
        relayedDefinitionSchema.parse({
          key: 'open-orders-to-inbox',
          name: 'Open orders to the inbox',
          table: 'Orders',
          select: ['id', 'Number', 'Status', 'Total due'],
          filter: `"Status" eq 'Open'`,
          sendExisting: true,
          to: { url: `${inboxUrl}/relayed` },
        }),
      ),
    async close() {
      await sandbox.close();
      // Windows refuses while SQLite still holds the file, and clears its temporary folder by itself.
      await rm(folder, { recursive: true }).catch(() => undefined);
    },
  };
}

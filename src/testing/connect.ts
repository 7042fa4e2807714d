import { onTestFinished } from 'vitest';
import { httpsFetch } from '../node/https-fetch.ts';
import { Client } from '../filemaker/client.ts';
import { parseMetadataStream } from '../filemaker/metadata/parse.ts';
import type { Connection } from '../filemaker/transport.ts';
import type { WebhookSpec } from '../filemaker/webhook.ts';
import { startSandbox, type Sandbox, type SandboxOptions } from '../sandbox/sandbox.ts';
import { startReceiver } from './receiver.ts';

/** Our client, signed in to each of the sandbox's files with that file's account. */
export function clientOf(sandbox: Sandbox, overrides: Partial<Connection> = {}) {
  const logins = sandbox.accounts.map((each) => ({ mode: 'account' as const, ...each }));
  const connection: Connection = {
    origin: sandbox.url,
    fetch: httpsFetch(sandbox.certificate),
    credentials: (database) => logins.find((login) => login.database === database) ?? logins[0]!,
    retryDelaysMs: [],
  };
  // Getters stay live, so a test can change a setting between requests.
  return new Client(
    Object.defineProperties(connection, Object.getOwnPropertyDescriptors(overrides)),
    parseMetadataStream,
  );
}

/** A sandbox without webhooks, a receiver and a client, all closed when the test ends. */
export async function connect(options: SandboxOptions = {}, overrides: Partial<Connection> = {}) {
  const sandbox = await startSandbox({ seed: 'bare', retryMs: 20, ...options });
  const receiver = await startReceiver();
  onTestFinished(async () => {
    await sandbox.close();
    await receiver.close();
  });
  const client = clientOf(sandbox, overrides);
  /** A sound webhook on Shop's orders, aimed at the receiver. */
  const spec = (changes: Partial<WebhookSpec> = {}): WebhookSpec => ({
    table: 'Orders',
    url: `${receiver.url}/hook`,
    select: 'ROWID,"Number"',
    filter: '',
    headers: {},
    notifySchemaChanges: false,
    ...changes,
  });
  return { sandbox, receiver, client, shop: client.database('Shop'), file: sandbox.file('Shop'), spec };
}

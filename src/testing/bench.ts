import { onTestFinished } from 'vitest';
import type { SandboxOptions } from '../sandbox/sandbox.ts';
import { startInbox } from '../server/inbox.ts';
import { connect } from './connect.ts';

/** `connect()` with a real inbox, and with a webhook that no test or probe may touch. */
export async function connectBench(options: SandboxOptions = {}) {
  const connected = await connect(options);
  const { shop, file, receiver } = connected;
  const inbox = await startInbox();
  onTestFinished(() => inbox.close());
  const readInbox = async (after = 0) => inbox.read(after);
  /** Gives the lowest free id to a webhook of someone else's. */
  const addStranger = () => file.addWebhook({ webhook: `${receiver.url}/stranger`, tableName: 'Orders' });
  addStranger();
  return {
    ...connected,
    inbox,
    readInbox,
    addStranger,
    before: file.webhooks(),
    bench: { database: shop, inbox: readInbox },
  };
}

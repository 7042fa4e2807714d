import type { Database } from '../../../filemaker/client.ts';
import type { Bench } from '../../../webhooks/probes/run.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { reachableInbox } from '../../data/inbox-api.ts';
import type { Session } from '../../data/session.ts';

export async function runOnBench<T>(
  session: Session,
  database: Database,
  probe: (bench: Bench) => Promise<T>,
): Promise<T> {
  const result = await probe({ database, inbox: await reachableInbox(session) });
  // The last poll may still list the probe's temporary webhooks.
  void refreshWebhooks(database);
  return result;
}

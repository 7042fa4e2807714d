import * as z from 'zod';
import {
  inboxReplySchema,
  inboxSchema,
  type InboxReply,
  type InboxState,
} from '../../webhooks/server-api/local-api.ts';
import { canReachInbox, type InboxReader } from '../../webhooks/inbox/test-in-inbox.ts';
import { callLocal } from './local-server.ts';
import type { Session } from './session.ts';

export const readInbox: InboxReader = (after = 0) => callLocal(`local/inbox?after=${after}`, inboxSchema);

/** Fetches only what is new, since the inbox can hold hundreds of megabytes. */
export async function updateInbox(known: InboxState | undefined): Promise<InboxState> {
  const fresh = await readInbox(known?.deliveries[0]?.id);
  if (!known) return fresh;
  if (fresh.url !== known.url) return readInbox();
  return { ...fresh, deliveries: [...fresh.deliveries, ...known.deliveries].slice(0, fresh.limits.count) };
}

export function setInboxReply(reply: InboxReply): Promise<InboxReply> {
  return callLocal('local/inbox/reply', inboxReplySchema, { method: 'PUT', body: reply });
}

export function clearInbox(): Promise<unknown> {
  return callLocal('local/inbox/deliveries', z.unknown(), { method: 'DELETE' });
}

/** For the probes, which do without an inbox that is absent or out of the server's reach. */
export async function reachableInbox({ config, login }: Session): Promise<InboxReader | undefined> {
  const state = config.inbox ? await readInbox().catch(() => undefined) : undefined;
  return state && canReachInbox(login.server, state) ? readInbox : undefined;
}

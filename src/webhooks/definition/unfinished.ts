import { fingerprint, refText, type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import { digest } from './digest.ts';
import {
  headerOf,
  KEY_HEADER,
  keyOf,
  MANAGER_KEY_HEADER,
  NAME_HEADER,
  REPLACES_HEADER,
  TEMPORARY_HEADER,
} from './identity.ts';

/** An edit that added its new webhook but has not deleted the old one. Both deliver meanwhile. */
export interface UnfinishedEdit {
  old: Webhook;
  successor: Webhook;
}

/** The headers whose values go into the mark. Taking one out would orphan the marks on users' servers. */
const DIGESTED_WHOLE = new Set(
  [NAME_HEADER, KEY_HEADER, MANAGER_KEY_HEADER, REPLACES_HEADER, TEMPORARY_HEADER].map((name) => name.toLowerCase()),
);

/**
 * The value of `X-Webhook-Replaces`: the old webhook's id, and a digest that tells it from a later one with that id.
 * Webhooks on users' servers carry it, so its making must never change.
 */
export function replacesMark(old: Webhook, successor: WebhookSpec): string {
  // The receiver sees this header, so of the user's header values the digest holds only whether the edit kept them.
  const keptOrChanged = (name: string, value: string): string =>
    headerOf(successor.headers, name)?.trim() === value.trim() ? '' : 'changed';
  const headers = Object.fromEntries(
    Object.entries(old.headers).map(([name, value]) => [
      name,
      DIGESTED_WHOLE.has(name.toLowerCase()) ? value : keptOrChanged(name, value),
    ]),
  );
  return `${refText(old)}.${digest(fingerprint({ ...old, headers }))}`;
}

export function successorsOf(old: Webhook, webhooks: readonly Webhook[]): Webhook[] {
  return webhooks.filter((webhook) => headerOf(webhook.headers, REPLACES_HEADER) === replacesMark(old, webhook));
}

/** Needs nothing but the server's list, so any browser sees an edit that another left behind. */
export function unfinishedEdits(webhooks: readonly Webhook[]): UnfinishedEdit[] {
  const byRef = new Map(webhooks.map((webhook) => [refText(webhook), webhook]));
  return webhooks.flatMap((successor) => {
    const mark = headerOf(successor.headers, REPLACES_HEADER);
    const old = byRef.get(mark?.split('.')[0] ?? '');
    return old && old !== successor && replacesMark(old, successor) === mark ? [{ old, successor }] : [];
  });
}

/** Webhooks that share a key, other than the two sides of an unfinished edit. */
export function duplicateKeys(webhooks: readonly Webhook[]): Webhook[][] {
  const successors = new Set(unfinishedEdits(webhooks).map(({ successor }) => successor));
  const groups = new Map<string, Webhook[]>();
  for (const webhook of webhooks) {
    const key = keyOf(webhook);
    if (key !== undefined && !successors.has(webhook)) groups.set(key, [...(groups.get(key) ?? []), webhook]);
  }
  return [...groups.values()].filter((group) => group.length > 1);
}

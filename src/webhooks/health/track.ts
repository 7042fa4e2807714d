import { refText, type Webhook } from '../../filemaker/webhook.ts';
import { digest } from '../definition/digest.ts';
import { headerOf, isDoorbell, isTemporary, keyOf, REPLACES_HEADER, titleOf } from '../definition/identity.ts';
import { unfinishedEdits } from '../definition/unfinished.ts';
import { hideUrlSecrets } from '../definition/url-secrets.ts';
import type { SeenWebhook } from './memory.ts';
import { markQueue } from './movement.ts';

/** A webhook or file may have been removed on purpose, so it is reported as gone for a week and then forgotten. */
export const GONE_FOR_MS = 7 * 24 * 3600_000;
const MOST_GONE = 500;

export interface Tracked {
  /** One for each webhook of the list, in its order. */
  present: SeenWebhook[];
  gone: SeenWebhook[];
}

interface Sighting {
  webhook: Webhook;
  seen: SeenWebhook;
}

function sightingOf(webhook: Webhook): Sighting {
  const key = keyOf(webhook);
  const seen: SeenWebhook = {
    identity: '',
    ref: refText(webhook),
    ...(key !== undefined && { key }),
    title: titleOf(webhook),
    table: webhook.table,
    url: hideUrlSecrets(webhook.url),
    query: digest(JSON.stringify([webhook.select, webhook.filter])),
    ...((isTemporary(webhook) || isDoorbell(webhook)) && { isTemporary: true }),
  };
  return { webhook, seen };
}

const routeOf = ({ table, url, isTemporary: temporary }: SeenWebhook): string =>
  JSON.stringify([table.toLowerCase(), url, temporary]);
const routeWithoutKey = (seen: SeenWebhook): string | undefined => (seen.key === undefined ? routeOf(seen) : undefined);
const definitionOf = (seen: SeenWebhook): string => JSON.stringify([routeOf(seen), seen.key, seen.query]);
const exactly = (seen: SeenWebhook): string => seen.ref + definitionOf(seen);

/** Two ways to describe a webhook: as it was, and as it is. It is the same webhook if they agree. */
type Rule = [before: (seen: SeenWebhook) => string | undefined, after: (sighting: Sighting) => string | undefined];

const both = (describe: Rule[0]): Rule => [describe, ({ seen }) => describe(seen)];

/** The most certain rule comes first. The id alone proves nothing, as FileMaker reuses ids. */
const RULES: Rule[] = [
  both(exactly),
  both(definitionOf),
  both(({ key }) => key),
  // An edit may give a webhook its first key, but always names the id that it replaces.
  [
    ({ ref, goneSince }) => (goneSince === undefined ? ref : undefined),
    ({ webhook }) => headerOf(webhook.headers, REPLACES_HEADER)?.split('.')[0],
  ],
  // Deleted and added again by hand or by a script. As for `apply`, two different keys are two webhooks.
  [routeWithoutKey, ({ seen }) => routeOf(seen)],
  [routeOf, ({ seen }) => routeWithoutKey(seen)],
];

function pairUp(last: readonly SeenWebhook[], sightings: readonly Sighting[]): Map<Sighting, SeenWebhook> {
  const pairs = new Map<Sighting, SeenWebhook>();
  const free = new Set(last);
  for (const [before, after] of RULES) {
    const waiting = new Map<string | undefined, SeenWebhook[]>();
    for (const seen of free) {
      const text = before(seen);
      if (text !== undefined) waiting.set(text, [...(waiting.get(text) ?? []), seen]);
    }
    for (const sighting of sightings) {
      const match = pairs.has(sighting) ? undefined : waiting.get(after(sighting))?.shift();
      if (!match) continue;
      pairs.set(sighting, match);
      free.delete(match);
    }
  }
  return pairs;
}

function newIdentity(seen: SeenWebhook, taken: ReadonlySet<string>): string {
  const base = seen.key ?? digest(definitionOf(seen));
  let identity = base;
  for (let count = 2; taken.has(identity); count++) identity = `${base}#${count}`;
  return identity;
}

/** Follows a file's webhooks from one list to the next: which is which, whose queue moved, and which are gone. */
export function trackWebhooks(last: readonly SeenWebhook[], webhooks: readonly Webhook[], now: number): Tracked {
  const sightings = new Map(webhooks.map((webhook) => [webhook, sightingOf(webhook)]));
  const pairs = pairUp(last, [...sightings.values()]);
  const taken = new Set(last.map(({ identity }) => identity));
  for (const sighting of sightings.values()) {
    const { webhook, seen } = sighting;
    const before = pairs.get(sighting);
    seen.identity = before?.identity ?? newIdentity(seen, taken);
    taken.add(seen.identity);
    // An edited webhook starts with a new queue.
    const isSameQueue = before !== undefined && exactly(before) === exactly(seen);
    const queue = markQueue(webhook.queue, isSameQueue ? before.queue : undefined, now);
    if (queue) seen.queue = queue;
  }
  for (const { old, successor } of unfinishedEdits(webhooks)) {
    const [from, to] = [sightings.get(old), sightings.get(successor)];
    if (from && to) to.seen.identity = from.seen.identity;
  }

  const present = [...sightings.values()].map(({ seen }) => seen);
  const paired = new Set(pairs.values());
  const known = new Set(present.map(({ identity }) => identity));
  const gone: SeenWebhook[] = [];
  for (const seen of last) {
    const { identity, goneSince = now } = seen;
    if (paired.has(seen) || known.has(identity) || seen.isTemporary || now - goneSince >= GONE_FOR_MS) continue;
    known.add(identity);
    const { queue: _, ...rest } = seen;
    gone.push({ ...rest, goneSince });
  }
  return { present, gone: gone.slice(0, MOST_GONE) };
}

import { fingerprint, type Webhook } from '../../filemaker/webhook.ts';
import { diffFromStored } from '../definition/diff.ts';
import { foreignKeyOf, isDoorbell, isTemporary, KEY_HEADER, keyOf } from '../definition/identity.ts';
import { unfinishedEdits } from '../definition/unfinished.ts';
import { hasUrl, isOnTable, wantedSpec, type Candidate } from './wanted.ts';

/** A webhook on the server. The two sides of an unfinished edit count as one. */
export interface Existing {
  webhook: Webhook;
  /** The webhook that it was to replace. */
  old?: Webhook;
}

export interface Matches {
  /** The webhooks that each entry matches. More than one means an ambiguous entry; one that matches nothing is absent. */
  found: Map<Candidate, Existing[]>;
  unmatched: Existing[];
}

export function webhooksOf({ webhook, old }: Existing): Webhook[] {
  return old ? [old, webhook] : [webhook];
}

function existingOf(webhooks: readonly Webhook[]): Existing[] {
  const permanent = webhooks.filter((webhook) => !isTemporary(webhook) && !isDoorbell(webhook));
  const oldOf = new Map(unfinishedEdits(permanent).map(({ old, successor }) => [successor, old]));
  const replaced = new Set(oldOf.values());
  // An edit that was cut off may have left its new webhook twice. Finishing it deletes the spare.
  const isSpare = (webhook: Webhook): boolean =>
    oldOf.has(webhook) && [...oldOf.keys()].find((other) => fingerprint(other) === fingerprint(webhook)) !== webhook;
  return permanent
    .filter((webhook) => !replaced.has(webhook) && !isSpare(webhook))
    .map((webhook) => ({ webhook, old: oldOf.get(webhook) }));
}

function isAtSamePlace(candidate: Candidate, existing: Existing): boolean {
  return webhooksOf(existing).some((side) => isOnTable(candidate, side) && hasUrl(candidate, side));
}

/**
 * Two keys are two webhooks. An `X-Webhook-Key` that may be a secret may as well be a key, and either way the entry's
 * key would overwrite it, so it counts as one unless the entry sets that header itself.
 */
function hasAnotherKey({ entry }: Candidate, { webhook }: Existing): boolean {
  if (entry.key === undefined) return false;
  const setsKeyHeader = entry.headers.some(([name]) => name.toLowerCase() === KEY_HEADER.toLowerCase());
  return keyOf(webhook) !== undefined || (foreignKeyOf(webhook) !== undefined && !setsKeyHeader);
}

/** By key, then by table and URL. Among several with one table and URL, a webhook that equals its entry is the match. */
export function matchEntries(candidates: readonly Candidate[], webhooks: readonly Webhook[]): Matches {
  const found: Matches['found'] = new Map();
  const unclaimed = new Set(existingOf(webhooks));
  const unmatchedEntries = (): Candidate[] => candidates.filter((candidate) => !found.has(candidate));
  const claim = (candidate: Candidate, claimed: Existing[]): void => {
    if (claimed.length > 0) found.set(candidate, claimed);
    for (const existing of claimed) unclaimed.delete(existing);
  };

  for (const side of ['webhook', 'old'] as const) {
    const keys = new Map([...unclaimed].map((existing) => [existing, existing[side] && keyOf(existing[side])]));
    for (const candidate of unmatchedEntries()) {
      const { key } = candidate.entry;
      claim(candidate, key === undefined ? [] : [...unclaimed].filter((existing) => keys.get(existing) === key));
    }
  }

  // A key in a file of the first release may be one that is now taken for a secret, and several webhooks may share it.
  const foreignKeys = new Map([...unclaimed].map((existing) => [existing, webhooksOf(existing).map(foreignKeyOf)]));
  for (const candidate of unmatchedEntries()) {
    const { key } = candidate.entry;
    const sharing =
      key === undefined ? [] : [...unclaimed].filter((existing) => foreignKeys.get(existing)?.includes(key));
    const inPlace = sharing.filter((existing) => isAtSamePlace(candidate, existing));
    const ofNoOtherEntry = sharing.filter(
      (existing) => !unmatchedEntries().some((other) => isAtSamePlace(other, existing)),
    );
    claim(candidate, inPlace.length > 0 ? inPlace : ofNoOtherEntry);
  }

  const atSamePlace = (candidate: Candidate): Existing[] =>
    [...unclaimed].filter((existing) => isAtSamePlace(candidate, existing) && !hasAnotherKey(candidate, existing));
  const equals = (candidate: Candidate, { webhook }: Existing): boolean =>
    diffFromStored(webhook, wantedSpec(candidate, webhook).spec).every(({ label }) => label === 'Key');
  const equalWebhooks = new Map(
    unmatchedEntries().map((candidate) => [
      candidate,
      atSamePlace(candidate).filter((each) => equals(candidate, each)),
    ]),
  );
  for (const [candidate, all] of equalWebhooks) {
    const [first, ...others] = all.filter((existing) => unclaimed.has(existing));
    // Identical webhooks are interchangeable, so take the first if there are enough entries for all of them.
    if (first && unmatchedEntries().filter((other) => equalWebhooks.get(other)?.includes(first)).length > others.length)
      claim(candidate, [first]);
  }

  const rest = unmatchedEntries().map((candidate) => [candidate, atSamePlace(candidate)] as const);
  for (const [candidate, claimed] of rest) claim(candidate, claimed);
  return { found, unmatched: [...unclaimed] };
}

import type { Webhook } from '../../filemaker/webhook.ts';
import { diffFromStored } from '../definition/diff.ts';
import { foreignKeyOf, isTemporary, KEY_HEADER, keyOf } from '../definition/identity.ts';
import { unfinishedEdits } from '../definition/unfinished.ts';
import { hasUrl, isOnTable, wantedSpec, type Candidate } from './wanted.ts';

/** A webhook on the server. The two sides of an unfinished edit count as one. */
export interface Existing {
  webhook: Webhook;
  /** The webhook that it was to replace. */
  old?: Webhook;
}

export interface Matches {
  /** One is a match. More are an ambiguous one. An entry that matches nothing is absent. */
  found: Map<Candidate, Existing[]>;
  unmatched: Existing[];
}

export function webhooksOf({ webhook, old }: Existing): Webhook[] {
  return old ? [old, webhook] : [webhook];
}

function existingOf(webhooks: readonly Webhook[]): Existing[] {
  const lasting = webhooks.filter((webhook) => !isTemporary(webhook));
  const oldOf = new Map(unfinishedEdits(lasting).map(({ old, successor }) => [successor, old]));
  const replaced = new Set(oldOf.values());
  return lasting.filter((webhook) => !replaced.has(webhook)).map((webhook) => ({ webhook, old: oldOf.get(webhook) }));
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
  const free = new Set(existingOf(webhooks));
  const open = (): Candidate[] => candidates.filter((candidate) => !found.has(candidate));
  const claim = (candidate: Candidate, claimed: Existing[]): void => {
    if (claimed.length > 0) found.set(candidate, claimed);
    for (const existing of claimed) free.delete(existing);
  };

  for (const side of ['webhook', 'old'] as const) {
    const keys = new Map([...free].map((existing) => [existing, existing[side] && keyOf(existing[side])]));
    for (const candidate of open()) {
      const { key } = candidate.entry;
      claim(candidate, key === undefined ? [] : [...free].filter((existing) => keys.get(existing) === key));
    }
  }

  // A key in a file of the first release may be one that is now taken for a secret, and several webhooks may share it.
  const foreignKeys = new Map([...free].map((existing) => [existing, webhooksOf(existing).map(foreignKeyOf)]));
  for (const candidate of open()) {
    const { key } = candidate.entry;
    const sharing = key === undefined ? [] : [...free].filter((existing) => foreignKeys.get(existing)?.includes(key));
    const inPlace = sharing.filter((existing) => isAtSamePlace(candidate, existing));
    const ofNoOtherEntry = sharing.filter((existing) => !open().some((other) => isAtSamePlace(other, existing)));
    claim(candidate, inPlace.length > 0 ? inPlace : ofNoOtherEntry);
  }

  const near = (candidate: Candidate): Existing[] =>
    [...free].filter((existing) => isAtSamePlace(candidate, existing) && !hasAnotherKey(candidate, existing));
  const equals = (candidate: Candidate, { webhook }: Existing): boolean =>
    diffFromStored(webhook, wantedSpec(candidate, webhook).spec).every(({ label }) => label === 'Key');
  const equal = new Map(
    open().map((candidate) => [candidate, near(candidate).filter((each) => equals(candidate, each))]),
  );
  for (const [candidate, all] of equal) {
    const [first, ...others] = all.filter((existing) => free.has(existing));
    // Which of several identical webhooks goes with which entry is all the same, provided that each gets one.
    if (first && open().filter((rival) => equal.get(rival)?.includes(first)).length > others.length)
      claim(candidate, [first]);
  }

  const rest = open().map((candidate) => [candidate, near(candidate)] as const);
  for (const [candidate, claimed] of rest) claim(candidate, claimed);
  return { found, unmatched: [...free] };
}

import type { Client } from '../../filemaker/client.ts';
import type { Table } from '../../filemaker/schema.ts';
import type { RelayExpectation } from '../health/relay-report.ts';
import { findingId, type Finding } from '../health/report.ts';
import { tableOf } from '../manifest/plan.ts';
import { entryDestination, type RelayedEntry } from '../manifest/relayed-entry.ts';
import { relayedChanges, wantedRelayed } from '../manifest/relayed-wanted.ts';
import { relayedTitle, type RelayedDefinition } from '../relayed/definition.ts';
import { EXPECTED_NEXT_STEP } from './expect-entries.ts';

/** A difference in these may be one of spelling alone, which only the table can tell. */
const SPELT_PARTS = new Set(['Table', 'Fields', 'Filter']);

type Verdict = Pick<Finding, 'kind' | 'status' | 'cause'>;

/** Compares as `apply` does. A placeholder without a value matches whatever the relay has. */
export function expectRelayed(
  client: Client,
  entries: readonly RelayedEntry[],
  values: ReadonlyMap<string, string> = new Map(),
): RelayExpectation {
  async function compare(
    database: string,
    entry: RelayedEntry,
    stored: RelayedDefinition,
  ): Promise<Verdict | undefined> {
    const differences = (table?: Table): string[] =>
      relayedChanges(entry, stored, wantedRelayed({ entry, table, values }, stored).definition).map(
        ({ label }) => label,
      );
    let labels = differences();
    let isUnsure = false;
    if (labels.some((label) => SPELT_PARTS.has(label))) {
      try {
        labels = differences(await tableOf(client.database(database), entry.table));
      } catch {
        isUnsure = labels.every((label) => SPELT_PARTS.has(label));
      }
    }
    if (labels.length === 0) return undefined;
    const cause = `The relayed webhook differs from its expected entry in: ${labels.join(', ')}.`;
    return { kind: 'differs', status: isUnsure ? 'unknown' : 'problem', cause };
  }

  return async ({ database, webhooks }) => {
    const findings: Finding[] = [];
    for (const entry of entries) {
      const stored = webhooks.find(({ definition }) => definition.key === entry.key)?.definition;
      const cause = `The expected relayed webhook from ${entry.table} to ${entryDestination(entry)} is missing.`;
      const missing: Verdict = { kind: 'missing', status: 'problem', cause };
      const verdict = stored ? await compare(database, entry, stored) : missing;
      const place = { id: findingId('relayed', entry.key, 'expected'), database, webhook: relayedTitle(entry) };
      if (verdict) findings.push({ ...place, ...verdict, nextStep: EXPECTED_NEXT_STEP });
    }
    return findings;
  };
}

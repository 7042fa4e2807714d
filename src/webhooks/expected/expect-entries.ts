import { hasKind } from '../../filemaker/errors.ts';
import { refText, type Webhook } from '../../filemaker/webhook.ts';
import { diffFromStored } from '../definition/diff.ts';
import { findingId, type Finding } from '../health/report.ts';
import type { Expectation, ListedFile } from '../health/status.ts';
import { entryTitle, type Entry } from '../manifest/entry.ts';
import { matchEntries, webhooksOf } from '../manifest/match.ts';
import { shownUrl, wantedSpec, type Candidate } from '../manifest/wanted.ts';

type Values = ReadonlyMap<string, string>;

export const EXPECTED_NEXT_STEP = 'Run fm-webhooks apply with the expected file, or bring that file up to date.';

/** What one database holds for one entry. */
interface Match {
  database: string;
  webhooks: Webhook[];
  difference: string | undefined;
  /** The table could not be read, and without it a difference may be one of spelling alone. */
  isUnsure: boolean;
}

async function matchFile(
  { database, webhooks = [] }: ListedFile,
  entries: readonly Entry[],
  values: Values,
): Promise<(Match | undefined)[]> {
  if (webhooks.length === 0) return [];
  const candidates: Candidate[] = [];
  let isUnsure = false;
  const tableNamed = (name: string): Promise<Candidate['table']> =>
    database.schema.table(name).catch((error: unknown) => {
      if (hasKind(error, 'cancelled')) throw error;
      isUnsure = true;
      return undefined;
    });
  for (const entry of entries) {
    const table = isUnsure
      ? undefined
      : ((await tableNamed(entry.table)) ?? (await tableNamed(entry.table.normalize())));
    candidates.push({ entry, table, values });
  }

  const { found } = matchEntries(candidates, webhooks);
  const claimed = new Set<Webhook>();
  return candidates.map((candidate) => {
    const all = found.get(candidate) ?? [];
    const [first] = all;
    // One webhook cannot stand for two entries.
    if (!first || (all.length === 1 && claimed.has(first.webhook))) return undefined;
    claimed.add(first.webhook);
    const labels = diffFromStored(first.webhook, wantedSpec(candidate, first.webhook).spec).map(({ label }) => label);
    const ids = all.map(({ webhook }) => refText(webhook)).join(', ');
    const differs =
      labels.length > 0 ? `Id ${ids} differs from its expected entry in: ${labels.join(', ')}.` : undefined;
    const difference = all.length > 1 ? `Ids ${ids} all match the one expected entry.` : differs;
    return { database: database.name, webhooks: all.flatMap(webhooksOf), difference, isUnsure };
  });
}

/**
 * Matches entries as `apply` does. A file of webhooks names no database, so with several, an entry may be in any.
 * `values` fill the placeholders; one without a value matches whatever the server has.
 */
export function expectEntries(entries: readonly Entry[], values: Values = new Map()): Expectation {
  return async (files) => {
    const byFile: (Match | undefined)[][] = [];
    for (const file of files) byFile.push(await matchFile(file, entries, values));
    const isComplete = files.every(({ webhooks }) => webhooks);
    const onlyFile = files.length === 1 ? files[0]?.database.name : undefined;
    const matched = new Set<Webhook>();
    const findings = entries.flatMap((entry, index): Finding[] => {
      const matches = byFile.flatMap((each) => each[index] ?? []);
      const match = matches.find(({ difference }) => difference === undefined) ?? matches[0];
      for (const webhook of match?.webhooks ?? []) matched.add(webhook);
      // A file that did not answer is reported already, and may hold the webhook.
      if (match ? match.difference === undefined : !isComplete) return [];
      const title = entryTitle(entry, index);
      return [
        {
          id: findingId('expected', entry.key ?? `${index + 1} ${title}`),
          kind: match ? 'differs' : 'missing',
          status: match?.isUnsure ? 'unknown' : 'problem',
          database: match?.database ?? onlyFile ?? null,
          webhook: title,
          cause: match?.difference ?? `The expected webhook from ${entry.table} to ${shownUrl(entry.url)} is missing.`,
          nextStep: EXPECTED_NEXT_STEP,
        },
      ];
    });
    return { findings, matched };
  };
}

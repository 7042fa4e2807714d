import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind, isRefusal } from '../../filemaker/errors.ts';
import { splitFilter } from '../../filemaker/filter/lint.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { fitsUrl, selectParts } from './url-length.ts';

export type Query = Pick<WebhookSpec, 'table' | 'select' | 'filter'>;

export interface Refusal {
  part: keyof Query;
  error: FileMakerError;
}

/** What the server made of a definition. */
export interface Trial {
  refusals: Refusal[];
  /** Whether any record matches the filter. Absent if the server did not run the whole filter. */
  hasMatch?: boolean;
  /** About how many characters the records came to. A container can make one of them large. */
  size: number;
}

const mayBeUnreachable = (table: string): boolean => /[?~]/.test(table);

/** Whether this failure of a trial means that no trial of the definition can ever run on this server. */
export function cannotBeTried(error: unknown, { table }: Query): boolean {
  return hasKind(error, 'too-large') || (isRefusal(error) && mayBeUnreachable(table));
}

/**
 * Runs the fields and the filter, as they are written, as a query for one record. What is refused, or too long for one
 * URL, is tried in parts. It throws if the server gives no verdict.
 */
export async function tryOnServer(database: Database, query: Query, signal?: AbortSignal): Promise<Trial> {
  const { table } = query;
  const select = query.select.trim() || 'ROWID';
  const filter = query.filter.trim();
  const trial: Trial = { refusals: [], size: 0 };
  const refusalOf = async (part: Partial<Query>): Promise<FileMakerError | undefined> => {
    try {
      const { rows } = await database.records.query(table, { select: 'ROWID', top: 1, ...part }, { signal });
      trial.size += JSON.stringify(rows).length;
      if (part.filter === filter) trial.hasMatch = rows.length > 0;
      return undefined;
    } catch (error) {
      if (isRefusal(error)) return error;
      throw error;
    }
  };

  const fitsWhole = fitsUrl(database, table, { select, filter });
  const together = fitsWhole ? await refusalOf({ select, filter }) : undefined;
  if (fitsWhole && !together) return trial;

  const ofTable = await refusalOf({});
  if (ofTable?.kind === 'no-table') return { ...trial, refusals: [{ part: 'table', error: ofTable }] };
  if (ofTable) {
    throw ofTable.withMessage({
      message: `FileMaker cannot query ${table}.`,
      advice: mayBeUnreachable(table)
        ? 'Some servers cannot query a table with ? or ~ in its name.'
        : 'Its own words may say why.',
    });
  }

  // A filter that cannot be cut small enough is tried whole, and the failure leaves the definition unchecked.
  const fits = (part: string): boolean => fitsUrl(database, table, { filter: part });
  const filters = filter === '' ? [] : (splitFilter(filter, fits) ?? [filter]);
  for (const [part, texts] of [
    ['select', selectParts(database, table, select)],
    ['filter', filters],
  ] as const) {
    for (const text of texts) {
      const error = await refusalOf({ [part]: text });
      if (!error) continue;
      trial.refusals.push({ part, error });
      break;
    }
  }
  if (together && trial.refusals.length === 0) trial.refusals.push({ part: 'filter', error: together });
  return trial;
}

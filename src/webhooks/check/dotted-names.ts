import type { Database } from '../../filemaker/client.ts';
import { filterFields } from '../../filemaker/filter/lint.ts';
import { formatSelect, parseSelect } from '../../filemaker/names.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import type { Problem } from '../definition/validate.ts';
import { someOf } from '../text/format.ts';

type Query = Pick<WebhookSpec, 'table' | 'select' | 'filter'>;

/** Names with a dot that are both sent and filtered. Some servers then find no record, and report no error. */
export function dottedNames({ select, filter }: Query): string[] {
  if (!filter.includes('.')) return [];
  const sent = new Set(parseSelect(select).map(({ name }) => name.toLowerCase()));
  return filterFields(filter).filter((name) => name.includes('.') && sent.has(name.toLowerCase()));
}

/** Tries the filter with and without those names selected, and says so if they hide its records. */
export async function dottedProblems(database: Database, spec: Query, signal?: AbortSignal): Promise<Problem[]> {
  const names = dottedNames(spec);
  const finds = async (select: string): Promise<boolean> =>
    (await database.records.query(spec.table, { select, filter: spec.filter, top: 1 }, { signal })).rows.length > 0;
  if (names.length === 0 || (await finds(formatSelect(names))) || !(await finds('ROWID'))) return [];
  const message = `This server finds no record while a name with a dot is both sent and filtered, so nothing would be delivered. Leave ${someOf(names)} out of the fields or the filter.`;
  return [{ part: 'select', message }];
}

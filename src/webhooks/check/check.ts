import type { Database } from '../../filemaker/client.ts';
import { hasKind, isRefusal, toFileMakerError, type FileMakerError } from '../../filemaker/errors.ts';
import { splitFilter } from '../../filemaker/filter/lint.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { schemaProblems } from './schema-check.ts';
import { fitsUrl, selectParts } from './url-length.ts';
import { validateSpec, type Problem, type SpecPart } from '../definition/validate.ts';

export interface CheckResult {
  /** Any of these forbids saving. */
  problems: Problem[];
  /** Why the server could not judge the definition. The user is told, and may save all the same. */
  unchecked?: FileMakerError;
}

/** `Webhook.Add` checks nothing, so this does: the values, the fit to the schema, then a one-row query on the server. */
export async function checkSpec(database: Database, spec: WebhookSpec, signal?: AbortSignal): Promise<CheckResult> {
  const invalid = validateSpec(spec);
  if (invalid.length > 0) return { problems: invalid };
  // Without the schema the query can still judge.
  const unfit = await database.schema.table(spec.table).then(
    (table) => schemaProblems(spec, table),
    () => [],
  );
  if (unfit.length > 0) return { problems: unfit };
  try {
    return { problems: await askServer(database, spec, signal) };
  } catch (error) {
    if (hasKind(error, 'cancelled')) throw error;
    return { problems: [], unchecked: toFileMakerError(error) };
  }
}

async function askServer(database: Database, spec: WebhookSpec, signal?: AbortSignal): Promise<Problem[]> {
  const { table, filter } = spec;
  const refusal = (query: { select?: string; filter?: string }): Promise<FileMakerError | undefined> =>
    database.records.query(table, { select: 'ROWID', top: 1, ...query }, { signal }).then(
      () => undefined,
      (error: unknown) => {
        if (isRefusal(error)) return error;
        throw error;
      },
    );
  const problem = (part: SpecPart, error: FileMakerError): Problem => ({
    part,
    message: `FileMaker refused this: ${error.detail ?? error.message}${error.code ? ` (error ${error.code})` : ''}`,
  });

  const select = spec.select.trim() || 'ROWID';
  const fitsWhole = fitsUrl(database, table, { select, filter });
  const together = fitsWhole ? await refusal({ select, filter }) : undefined;
  if (fitsWhole && !together) return [];

  const ofTable = await refusal({});
  if (ofTable?.kind === 'no-table') return [problem('table', ofTable)];
  if (ofTable)
    throw ofTable.withMessage({
      message: `FileMaker cannot query ${table}.`,
      advice: 'Tables with ? or ~ in their name cannot be queried.',
    });

  // A filter that cannot be cut small enough is tried whole, and the failure leaves the definition unchecked.
  const filters =
    filter.trim() === '' ? [] : (splitFilter(filter, (part) => fitsUrl(database, table, { filter: part })) ?? [filter]);
  const problems: Problem[] = [];
  for (const [part, texts] of [
    ['select', selectParts(database, table, select)],
    ['filter', filters],
  ] as const) {
    for (const text of texts) {
      const error = await refusal({ [part]: text });
      if (!error) continue;
      problems.push(problem(part, error));
      break;
    }
  }
  return problems.length === 0 && together ? [problem('filter', together)] : problems;
}

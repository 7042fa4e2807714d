import { formatSelect } from '../../filemaker/names.ts';
import { checkSpec } from '../../webhooks/check/check.ts';
import { planSource } from '../../webhooks/source/plan-source.ts';
import { leavesRoom, rowIdProblem } from '../../webhooks/reading/table-reader.ts';
import type { RelayedProblem } from '../../webhooks/relayed/api.ts';
import type { RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import type { RelayContext } from '../jobs/job.ts';
import type { PinnedFields } from '../store/webhooks.ts';

/** Never called. The check of a direct webhook wants some URL. */
const ANY_URL = 'https://receiver.invalid/';

export type SourceCheck =
  | { problems: RelayedProblem[] }
  | { problems?: undefined; table: string; fields: PinnedFields };

/** Tries the table, fields and filter under the relay's own account. Throws where FileMaker cannot be asked. */
export async function checkSource({ database }: RelayContext, definition: RelayedDefinition): Promise<SourceCheck> {
  const refuse = (part: RelayedProblem['part'], message: string): SourceCheck => ({ problems: [{ part, message }] });
  database.schema.forget();
  const table = await database.schema.table(definition.table);
  if (!table)
    return refuse('table', `The file has no table named ${definition.table} that the relay’s account can see.`);

  const { spec, fields } = planSource(definition, table);
  if (!leavesRoom(database, spec))
    return refuse('filter', 'The filter is too long for a URL. Move some of its conditions into a calculation field.');
  const select = spec.items.join(',') || formatSelect(['ROWID']);
  const direct = {
    table: table.name,
    url: ANY_URL,
    select,
    filter: spec.filter,
    headers: {},
    notifySchemaChanges: false,
  };
  const { problems, unchecked } = await checkSpec(database, direct);
  if (problems.length > 0)
    return {
      problems: problems.map(({ part, message }) => ({
        part: part === 'select' || part === 'filter' ? part : 'table',
        message,
      })),
    };
  const ofRowIds = await rowIdProblem(database, table.name, fields.keys);
  if (ofRowIds) return refuse('table', ofRowIds);
  if (unchecked) throw unchecked;
  return { table: table.name, fields };
}

import { quoteName } from '../../filemaker/names.ts';
import type { FieldType } from '../../filemaker/schema.ts';
import type { RecordQuery } from '../../filemaker/url.ts';
import type { Feature } from './findings.ts';
import { isFeatureRefused, Unsettled, type Run } from './run.ts';
import type { Sample } from './steps.ts';

type Query = Partial<RecordQuery>;

/** A field that is cheap to search, quoted. */
export async function storedField(run: Run, table: string, ...types: FieldType[]): Promise<string> {
  const fields = ((await run.database.schema.table(table))?.fields ?? []).filter(
    ({ type, calculation, summary, global, repetitions }) =>
      types.includes(type) && !calculation && !summary && !global && !repetitions,
  );
  const field = fields.find(({ indexed }) => indexed) ?? fields[0];
  if (!field) throw new Unsettled(`Needs a table with a stored ${types.join(' or ')} field`);
  return quoteName(field.name);
}

export async function askAboutQueries(run: Run, { table, rowIds: [rowId] }: Sample): Promise<void> {
  const field = (type: FieldType): Promise<string> => storedField(run, table, type);
  const questions: [question: string, feature: Feature, build: () => Query | Promise<Query>][] = [
    ['Can a filter use ROWID?', 'rowIdFilter', () => ({ filter: `ROWID eq ${rowId}` })],
    ['Can records be sorted by ROWID?', 'rowIdOrder', () => ({ orderBy: 'ROWID' })],
    ['Can a filter use “in”?', 'inOperator', async () => ({ filter: `${await field('number')} in (1,2)` })],
    ['Can a filter use arithmetic?', 'arithmetic', async () => ({ filter: `${await field('number')} add 1 gt 0` })],
    ['Can a filter use a cast?', 'casts', async () => ({ filter: `${await field('number')}/Edm.String eq '1'` })],
    [
      'Can a filter use matchesPattern?',
      'matchesPattern',
      async () => ({ filter: `matchesPattern(${await field('text')},'^A')` }),
    ],
    ['Does $count=true work?', 'inlineCount', () => ({ count: true })],
    ['Does $top=0 work?', 'topZero', () => ({ top: 0 })],
  ];
  for (const [question, feature, build] of questions) {
    await run.ask(question, async () => {
      // A refusal is the feature's fault only if the same table answered a plain query.
      if (rowId === undefined) throw new Unsettled('Needs a table with a record');
      const query = { select: 'ROWID', top: 1, ...(await build()) };
      try {
        const { count } = await run.database.records.query(table, query);
        if (query.count && count === undefined) return `${run.settle(feature, false)}, it is ignored`;
        return run.settle(feature, true);
      } catch (error) {
        if (isFeatureRefused(error)) return run.settle(feature, false);
        throw error;
      }
    });
  }
}

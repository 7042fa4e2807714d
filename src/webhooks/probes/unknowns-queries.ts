import { isRefusal } from '../../filemaker/errors.ts';
import { quoteName } from '../../filemaker/names.ts';
import type { FieldType } from '../../filemaker/schema.ts';
import type { RecordQuery } from '../../filemaker/url.ts';
import { Unsettled, type Run } from './run.ts';
import type { Sample } from './steps.ts';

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
  const questions: Record<string, () => Partial<RecordQuery> | Promise<Partial<RecordQuery>>> = {
    'Can a filter use ROWID?': () => ({ filter: `ROWID eq ${rowId}` }),
    'Can records be sorted by ROWID?': () => ({ orderBy: 'ROWID' }),
    'Can a filter use “in”?': async () => ({ filter: `${await field('number')} in (1,2)` }),
    'Can a filter use arithmetic?': async () => ({ filter: `${await field('number')} add 1 gt 0` }),
    'Can a filter use a cast?': async () => ({ filter: `${await field('number')}/Edm.String eq '1'` }),
    'Can a filter use matchesPattern?': async () => ({ filter: `matchesPattern(${await field('text')},'^A')` }),
    'Does $count=true work?': () => ({ count: true }),
    'Does $top=0 work?': () => ({ top: 0 }),
  };
  for (const [question, build] of Object.entries(questions)) {
    await run.ask(question, async () => {
      // Only where the plain query worked is a refusal the feature's fault.
      if (rowId === undefined) throw new Unsettled('Needs a table with a record');
      const query = { select: 'ROWID', top: 1, ...(await build()) };
      try {
        const { count } = await run.database.records.query(table, query);
        return query.count && count === undefined ? 'No, it is ignored' : 'Yes';
      } catch (error) {
        if (isRefusal(error)) return 'No';
        throw error;
      }
    });
  }
}

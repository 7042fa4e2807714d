import { lintFilter, repairFilter } from '../../filemaker/filter/lint.ts';
import { mayWorkBare, parseSelect } from '../../filemaker/names.ts';
import type { Table } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { checkSelect } from './check-select.ts';
import { specOf } from '../definition/identity.ts';
import type { Problem } from '../definition/validate.ts';
import type { Query } from './trial.ts';

export interface RuleFinding extends Problem {
  /**
   * `missing`: the schema lacks a name. `wrong`: any server should refuse it. `doubtful`: only some servers do.
   * `silent`: the server accepts it, and matches no record.
   */
  kind: 'missing' | 'wrong' | 'doubtful' | 'silent';
}

/** Bare `ID` works on some versions, as bare `id` never does. */
const worksOnSome = (name: string): boolean => mayWorkBare(name) || (name !== 'id' && name.toLowerCase() === 'id');

function filterFindings(filter: string, table: Table): RuleFinding[] {
  return lintFilter(filter, table).flatMap(({ kind, severity, message, from, to }): RuleFinding[] => {
    const found = (as: RuleFinding['kind']): RuleFinding[] => [{ part: 'filter', kind: as, message }];
    if (kind === 'bare-name' && worksOnSome(filter.slice(from, to))) return found('doubtful');
    // The editor asks for the exact spelling, but FileMaker ignores case.
    if (severity !== 'error' || kind === 'name-case') return [];
    return found(kind === 'quoted-date' ? 'silent' : kind === 'unknown-field' ? 'missing' : 'wrong');
  });
}

/** What our own rules hold against a definition. `table` is `undefined` when the file has no such table. */
export function ruleFindings(query: Query, table: Table | undefined): RuleFinding[] {
  if (!table) return [{ part: 'table', kind: 'missing', message: `The file has no table named ${query.table}.` }];
  const select = checkSelect(query.select, table, true).map(({ kind, item, message }): RuleFinding => {
    if (kind === 'missing') return { part: 'select', kind, message };
    const isDoubtful = !item.quoted && !item.text.includes('::') && worksOnSome(item.name);
    return { part: 'select', kind: isDoubtful ? 'doubtful' : 'wrong', message };
  });
  return [...select, ...filterFindings(query.filter, table)];
}

/** Where a definition does not fit the schema, leaving out what only the server can judge. */
export function schemaProblems(query: Query, table: Table | undefined): Problem[] {
  return ruleFindings(query, table).flatMap(({ part, kind, message }) =>
    kind === 'doubtful' ? [] : [{ part, message }],
  );
}

/** Something that only the user can settle, such as which field took the place of a missing one. */
export interface Choice {
  question: string;
  options: { label: string; spec: WebhookSpec }[];
}

export interface Repair {
  /** With every certain fix made. */
  spec: WebhookSpec;
  /** The first open question. Call `proposeRepair` on the chosen option's definition to get the next. */
  choice: Choice | undefined;
}

export function proposeRepair(broken: WebhookSpec, table: Table): Repair {
  const items = parseSelect(broken.select).map(({ text }) => text);
  const problems = checkSelect(broken.select, table, true);
  for (const { kind, index, replacements } of problems)
    if (kind === 'needs-quotes') items.splice(index, 1, ...replacements);
  const spec = {
    ...specOf(broken),
    select: problems.length > 0 ? items.join(',') : broken.select,
    filter: repairFilter(broken.filter, table),
  };

  const missing = problems.find(({ kind }) => kind === 'missing');
  if (missing) {
    // An empty select would send every field, which nobody asked for.
    const using = (...texts: string[]): WebhookSpec => ({
      ...spec,
      select: [...new Set(items.toSpliced(missing.index, 1, ...texts))].join(',') || 'ROWID',
    });
    const options = [
      ...missing.replacements.map((text) => ({ label: `Use ${text}`, spec: using(text) })),
      { label: `Stop sending ${missing.item.name}`, spec: using() },
    ];
    return { spec, choice: { question: missing.message, options } };
  }

  const fault = lintFilter(spec.filter, table).find(({ severity }) => severity === 'error');
  const options = fault?.fixes.map(({ label, from, to, insert }) => ({
    label,
    spec: { ...spec, filter: spec.filter.slice(0, from) + insert + spec.filter.slice(to) },
  }));
  return { spec, choice: fault && options && { question: `In the filter: ${fault.message}`, options } };
}

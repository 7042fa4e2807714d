import { lintFilter, repairFilter } from '../../filemaker/filter/lint.ts';
import { parseSelect } from '../../filemaker/names.ts';
import type { Table } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { checkSelect } from './check-select.ts';
import { specOf } from '../definition/identity.ts';
import type { Problem } from '../definition/validate.ts';

/** Where a definition does not fit the schema. `table` is `undefined` when the file has no such table. */
export function schemaProblems(spec: WebhookSpec, table: Table | undefined): Problem[] {
  if (!table) return [{ part: 'table', message: `The file has no table named ${spec.table}.` }];
  return [
    ...checkSelect(spec.select, table).map(({ message }): Problem => ({ part: 'select', message })),
    ...lintFilter(spec.filter, table)
      // The editor asks for the exact spelling, but FileMaker ignores case, so a stored webhook is not at risk for it.
      .filter(({ severity, kind }) => severity === 'error' && kind !== 'name-case')
      .map(({ message }): Problem => ({ part: 'filter', message })),
  ];
}

/** Something that only the user can settle, such as which field took the place of a missing one. */
export interface Choice {
  question: string;
  options: { label: string; spec: WebhookSpec }[];
}

export interface Repair {
  /** With every certain fix made. */
  spec: WebhookSpec;
  /** The first open question. Mend the chosen option's definition again to get the next. */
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

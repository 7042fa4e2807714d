import { scan } from '../../filemaker/filter/tokens.ts';
import { readName } from '../../filemaker/filter/written-name.ts';
import { parseSelect } from '../../filemaker/names.ts';
import { findField, usualFields, type Table } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { someOf } from '../text/format.ts';

type Source = Pick<WebhookSpec, 'table' | 'select' | 'filter'>;

/**
 * The fields, chosen or filtered on, whose values can change while the record's ROWMODID stays the same. OData does
 * not say whether a calculation is stored, so all of them count.
 */
export function deepSweepFields({ select, filter }: Omit<Source, 'table'>, table: Table): string[] {
  const items = parseSelect(select);
  const sendsAll = items.length === 0 || items.some(({ text }) => text === '*');
  const usual = sendsAll ? usualFields(table) : [];
  const filtered = scan(filter, table).tokens.flatMap(({ kind, text }) =>
    kind === 'name' ? readName(text, table) : [],
  );
  const names = [...usual.map(({ name }) => ({ name, table: undefined })), ...items, ...filtered].flatMap((item) => {
    if (item.table !== undefined && item.table.toLowerCase() !== table.name.toLowerCase())
      return `${item.table}::${item.name}`;
    const field = findField(table, item.name);
    return field && (field.calculation || field.summary || field.global) ? field.name : [];
  });
  return [...new Set(names)];
}

export function deepSweepWarning(fields: readonly string[], hasTimer: boolean): string | undefined {
  if (fields.length === 0) return undefined;
  const found = hasTimer
    ? 'Such a change waits for the next deep sweep.'
    : 'Only a deep sweep finds such a change, and none is set.';
  return `${someOf(fields)} can change without an edit to the record, as calculation, summary, global and related fields do. ${found}`;
}

/** What saving an edit makes the relay send, though no record has changed. */
export function editEffects(before: Source & { sendExisting: boolean }, after: typeof before): string[] {
  if (before.table !== after.table)
    return ['The other table’s records are sent, and those of the old one that they do not replace count as deleted.'];
  const effects: [applies: boolean, words: string][] = [
    [before.select !== after.select, 'With other fields, every record that matches is sent again.'],
    [
      before.filter !== after.filter,
      'Records that enter the new filter are sent as created, and those that leave it count as deleted.',
    ],
    [after.sendExisting && !before.sendExisting, 'Saving sends every record that matches now.'],
  ];
  return effects.flatMap(([applies, words]) => (applies ? words : []));
}

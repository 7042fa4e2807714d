import { parseSelect, type NameItem } from '../../filemaker/names.ts';
import { findField, rowFields, usualFields, type Field, type FieldType, type Table } from '../../filemaker/schema.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { checkSelect } from '../check/check-select.ts';
import type { PayloadOptions } from '../definition/options.ts';
import { spellSelect } from '../manifest/spelling.ts';
import type { RelayedDefinition } from '../relayed/definition.ts';
import { someOf } from '../text/format.ts';

/** One member of a delivered record. */
export interface Member {
  /** Its key in the payload: the name, or the field's id. */
  key: string;
  name: string;
  type: FieldType;
  /** The value is an array of all the field's repetitions. */
  repeats: boolean;
}

export interface PayloadModel {
  table: string;
  members: Member[];
  numbersAsText: boolean;
  /** Tells the user where the model may be wrong. */
  warnings: string[];
}

export interface RelayedModel extends PayloadModel {
  shape: RelayedDefinition['shape'];
  /** The fields of the primary key. */
  keys: Member[];
}

function memberOf(field: Field, fieldIds: boolean, repetition?: number): Member {
  const name = repetition === undefined ? field.name : `${field.name}[${repetition}]`;
  return {
    key: (fieldIds && field.id) || name,
    name,
    type: field.type,
    repeats: repetition === undefined && (field.repetitions ?? 1) > 1,
  };
}

export function payloadModel(
  { select }: Pick<WebhookSpec, 'select'>,
  table: Table,
  { fieldIds, numbersAsText }: PayloadOptions,
): PayloadModel {
  const unknown: string[] = [];
  const usual = (): Member[] => usualFields(table).map((field) => memberOf(field, fieldIds));
  const resolve = (item: NameItem): Member[] => {
    if (item.text === '*') return usual();
    const isOwn = item.table === undefined || !table.relations.includes(item.table);
    const whole = isOwn ? findField(table, item.name) : undefined;
    // No recording of a real server shows what type a cast gives.
    if (whole && item.cast) return [{ ...memberOf(whole, fieldIds, item.repetition), type: 'unknown' }];
    if (whole) return [memberOf(whole, fieldIds, item.repetition)];
    // The repetition may stand inside the quotes.
    const [, stem = '', repetition] = /^(.+)\[(\d+)\]$/s.exec(item.name) ?? [];
    const repeating = isOwn ? findField(table, stem) : undefined;
    if (repeating) return [memberOf(repeating, fieldIds, Number(repetition))];
    unknown.push(item.name);
    return [{ key: item.name, name: item.name, type: 'unknown', repeats: false }];
  };
  const selected = select.trim() === '' ? usual() : parseSelect(select).flatMap(resolve);

  // Some servers send only ROWID and ROWMODID, whatever is selected.
  const members = new Map<string, Member>();
  for (const member of [...selected, ...rowFields.map((field) => memberOf(field, false))]) {
    const first = members.get(member.key) ?? member;
    // When keys are field ids, all repetitions of a field share one key, and it is not known which one is sent.
    members.set(member.key, first.name === member.name ? first : { ...first, type: 'unknown', repeats: false });
  }
  const misquoted = checkSelect(select, table).find(({ kind }) => kind === 'needs-quotes');
  const lacksIds = fieldIds && table.fields.every(({ id }) => id === undefined);
  const warnings = [
    unknown.length > 0 && `${table.name} has no field named ${someOf(unknown)}, so the model gives it no type.`,
    misquoted && `${misquoted.message} Until then this webhook delivers nothing.`,
    lacksIds && 'This server lists no field ids, so the model is keyed by name. Compare it with a real delivery.',
  ];
  return {
    table: table.name,
    members: [...members.values()],
    numbersAsText,
    warnings: warnings.filter((warning) => typeof warning === 'string'),
  };
}

export function relayedModel(
  { select, shape }: Pick<RelayedDefinition, 'select' | 'shape'>,
  table: Table,
): RelayedModel {
  const spelt = spellSelect(select, table);
  const model = payloadModel({ select: spelt }, table, { fieldIds: false, numbersAsText: false });
  // The relay sends ROWID and ROWMODID as fields only where they are selected.
  const selected = new Set(parseSelect(spelt).map(({ name }) => name));
  const members = model.members.filter(
    ({ name }) => selected.has(name) || !rowFields.some((field) => field.name === name),
  );
  const keys = table.fields.filter(({ key }) => key).map((field) => memberOf(field, false));
  return { ...model, members, shape, keys };
}

// How a webhook's definition maps onto its table as it is now.
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, isRefusal } from '../../filemaker/errors.ts';
import { parseName, parseSelect, quoteName } from '../../filemaker/names.ts';
import { findField, type Table } from '../../filemaker/schema.ts';
import { spellFilter, spellSelect } from '../../webhooks/manifest/spelling.ts';
import { TableReader, type ReaderSpec } from '../../webhooks/reading/table-reader.ts';
import type { RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import { someOf } from '../../webhooks/text/format.ts';
import type { PinnedFields } from '../store/webhooks.ts';

export interface Source {
  table: Table;
  reader: TableReader;
  fields: PinnedFields;
  /** Fields that are read for the relay's own sake, and stay out of the record. */
  unselected: Set<string>;
  /** How many records are read and committed together. */
  batchSize: number;
}

/** The definition no longer fits the table, and waiting will not help. */
export class SchemaMismatch extends FileMakerError {
  constructor(message: string, detail?: string) {
    super('field', {
      message,
      detail,
      advice: 'Edit the webhook and save it, or undo the change in FileMaker. No change is lost meanwhile.',
    });
  }
}

/** FileMaker too leaves containers and summaries out unless they are asked for. */
function selectedItems({ select }: RelayedDefinition, table: Table): string[] {
  const usual = table.fields
    .filter(({ type, summary }) => type !== 'container' && !summary)
    .map(({ name }) => quoteName(name));
  const written = parseSelect(spellSelect(select, table)).map(({ text }) => text);
  return written.length === 0 ? usual : written.flatMap((item) => (item === '*' ? usual : item));
}

export function planSource(definition: RelayedDefinition, table: Table): { spec: ReaderSpec; fields: PinnedFields } {
  const items = selectedItems(definition, table);
  const keys = table.fields.filter(({ key }) => key).map(({ name }) => name);
  const names = items.flatMap((item) => findField(table, parseName(item).name)?.name ?? []);
  const spec = { table: table.name, items, keys, filter: spellFilter(definition.filter, table).trim() };
  return { spec, fields: { names: [...new Set(names)], keys } };
}

export async function openSource(
  database: Database,
  definition: RelayedDefinition,
  pinned: PinnedFields,
  signal: AbortSignal,
): Promise<Source> {
  const table = await database.schema.table(definition.table);
  if (!table) throw new SchemaMismatch(`The file no longer has a table named ${definition.table}.`);
  const missing = [...new Set([...pinned.names, ...pinned.keys])].filter(
    (name) => findField(table, name)?.name !== name,
  );
  if (missing.length > 0)
    throw new SchemaMismatch(
      `${table.name} no longer has ${missing.length === 1 ? 'the field' : 'the fields'} ${someOf(missing)}.`,
    );

  const plan = planSource(definition, table);
  // FileMaker picks the key by a field's validation, so it can change unnoticed. Receivers rely on the one they know.
  const spec = { ...plan.spec, keys: pinned.keys };
  const reader = await TableReader.open(database, spec, signal).catch((error: unknown) => {
    throw isRefusal(error)
      ? new SchemaMismatch('FileMaker refuses the webhook’s fields or filter.', error.detail)
      : error;
  });
  const { names } = plan.fields;
  const hasContainer = names.some((name) => findField(table, name)?.type === 'container');
  return {
    table,
    reader,
    fields: { names, keys: pinned.keys },
    unselected: new Set(['ROWID', 'ROWMODID', ...pinned.keys].filter((name) => !names.includes(name))),
    batchSize: hasContainer ? 10 : Math.max(20, Math.min(2000, Math.floor(40_000 / (spec.items.length + 1)))),
  };
}

// How a webhook's definition maps onto its table as it is now.
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, isRefusal } from '../../filemaker/errors.ts';
import { findField, type Table } from '../../filemaker/schema.ts';
import { batchSizeFor, planSource } from '../../webhooks/source/plan-source.ts';
import { TableReader } from '../../webhooks/reading/table-reader.ts';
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
  return {
    table,
    reader,
    fields: { names, keys: pinned.keys },
    unselected: new Set(['ROWID', 'ROWMODID', ...pinned.keys].filter((name) => !names.includes(name))),
    batchSize: batchSizeFor(table, names),
  };
}

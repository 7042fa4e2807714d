// Between a relayed definition and the editor's values.
import type { Table } from '../../../../filemaker/schema.ts';
import { spellFilter, spellSelect } from '../../../../webhooks/manifest/spelling.ts';
import type { RelayedDefinition, RelayedDefinitionInput } from '../../../../webhooks/relayed/definition.ts';
import { selectList } from '../../../../webhooks/relayed/select.ts';
import { EMPTY_SPEC, toFormValues, type FormValues } from '../fields/form-values.ts';
import { destinationKinds, kindOf } from './destination-kinds.ts';

/** A relayed webhook as the editor opened it. */
export interface OpenedRelayed {
  definition: RelayedDefinition;
  revision: number;
  values: FormValues;
}

const minutesOf = (seconds: number | undefined): string => (seconds ? String(Number((seconds / 60).toFixed(3))) : '');

export function fromDefinition(definition: RelayedDefinition, table: Table | undefined): FormValues {
  const { name = '', sendExisting, notifySchemaChanges, shape, parallel, deepSweepEvery, to } = definition;
  const kind = destinationKinds.find(({ id }) => id in to);
  return {
    ...toFormValues(EMPTY_SPEC),
    via: 'relay',
    name,
    table: definition.table,
    select: spellSelect(definition.select, table),
    filter: spellFilter(definition.filter, table),
    notifySchemaChanges,
    sendExisting,
    shape,
    parallel: String(parallel ?? ''),
    deepSweepMinutes: minutesOf(deepSweepEvery),
    ...(kind && { kind: kind.id, ...kind.toValues(to) }),
  };
}

export function shapeOf({ kind, shape }: Pick<FormValues, 'kind' | 'shape'>): FormValues['shape'] {
  return kindOf(kind).takesShape ? shape : 'events';
}

/** What the user left alone keeps its stored spelling, so that the relay sees no change and asks FileMaker nothing. */
export function toDefinition(values: FormValues, key: string, opened?: OpenedRelayed): RelayedDefinitionInput {
  const ifSame = (field: 'select' | 'filter' | 'deepSweepMinutes'): RelayedDefinition | undefined =>
    opened?.values[field] === values[field] ? opened.definition : undefined;
  const seconds = Math.round(Number(values.deepSweepMinutes) * 60);
  const keepsParallel = !kindOf(values.kind).alwaysFills || opened?.values.kind === values.kind;
  return {
    key,
    name: values.name.trim() || undefined,
    table: values.table,
    select: ifSame('select')?.select ?? selectList(values.select),
    filter: ifSame('filter')?.filter ?? values.filter.trim(),
    sendExisting: values.sendExisting,
    notifySchemaChanges: values.notifySchemaChanges,
    shape: shapeOf(values),
    parallel: (keepsParallel && Number(values.parallel)) || undefined,
    deepSweepEvery: ifSame('deepSweepMinutes')?.deepSweepEvery ?? (seconds || undefined),
    to: kindOf(values.kind).fromValues(values),
  };
}

import type { Database } from '../../../../filemaker/client.ts';
import { hasKind } from '../../../../filemaker/errors.ts';
import type { RelayedProblem } from '../../../../webhooks/relayed/api.ts';
import { refreshWebhooks } from '../../../data/queries.ts';
import { refreshRelay, relayClient } from '../../../data/relay.ts';
import type { FormValues } from '../fields/form-values.ts';
import { toDefinition, type OpenedRelayed } from './definition-values.ts';

const SOURCE_FIELDS = ['table', 'select', 'filter'] as const;

/** Saves the form in the relay, unless there are problems, which it gives instead. */
export async function saveRelayed(
  database: Database,
  values: FormValues,
  key: string,
  opened: OpenedRelayed | undefined,
): Promise<RelayedProblem[]> {
  const relay = await relayClient(database);
  const definition = toDefinition(values, key, opened);
  // The check needs FileMaker. An edit of the destination alone must work while FileMaker is down.
  const isSameSource = SOURCE_FIELDS.every((field) => opened?.values[field] === values[field]);
  const problems = isSameSource ? [] : await relay.check(definition);
  if (problems.length > 0) return problems;

  if (opened) await relay.update(definition, opened.revision);
  else {
    await relay.create(definition).catch((error: unknown) => {
      // The key is this form's own, so an earlier try made that webhook and its reply was lost.
      if (hasKind(error, 'conflict')) return relay.update(definition);
      throw error;
    });
  }
  // The table may have got a doorbell.
  void refreshWebhooks(database);
  await refreshRelay(database);
  return [];
}

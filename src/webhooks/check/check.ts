import type { Database } from '../../filemaker/client.ts';
import { hasKind, toFileMakerError, type FileMakerError } from '../../filemaker/errors.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { validateSpec, type Problem } from '../definition/validate.ts';
import { tryOnServer } from './trial.ts';
import { problemsAfterTrial, problemsWithoutTrial } from './verdict.ts';

export interface CheckResult {
  /** Any of these forbids saving. */
  problems: Problem[];
  /** Why the server could not judge the definition. The user is told, and may save all the same. */
  unchecked?: FileMakerError;
}

/** `Webhook.Add` checks nothing, so this does: the values, then a one-row query on the server, then our own rules. */
export async function checkSpec(database: Database, spec: WebhookSpec, signal?: AbortSignal): Promise<CheckResult> {
  const invalid = validateSpec(spec);
  if (invalid.length > 0) return { problems: invalid };
  // Without the schema the query can still judge.
  const table = await database.schema.table(spec.table).catch(() => 'unread' as const);
  try {
    return { problems: problemsAfterTrial(spec, table, await tryOnServer(database, spec, signal)) };
  } catch (error) {
    if (hasKind(error, 'cancelled')) throw error;
    const problems = problemsWithoutTrial(spec, table);
    return problems.length > 0 ? { problems } : { problems, unchecked: toFileMakerError(error) };
  }
}

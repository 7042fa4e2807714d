import type { Database } from '../../filemaker/client.ts';
import { hasKind, toFileMakerError, type FileMakerError } from '../../filemaker/errors.ts';
import { pause } from '../../filemaker/transport.ts';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { schemaProblems } from '../check/schema-check.ts';
import { schemaCheckKey, type DefinitionVerdict } from './health.ts';

export interface Survey {
  /** By `schemaCheckKey`. A definition whose table could not be read is absent. */
  verdicts: Map<string, DefinitionVerdict>;
  /** The first failure to read a table. */
  error: FileMakerError | undefined;
}

/** Past this many tables, one request for the whole schema is kinder to the server. */
const MOST_SINGLE_TABLES = 12;
const SLICE_MS = 12;

/** Compares many definitions with the schema, pausing now and then so that a page stays responsive. */
export async function surveyDefinitions(
  database: Database,
  specs: readonly WebhookSpec[],
  _options: { now: number },
): Promise<Survey> {
  const survey: Survey = { verdicts: new Map(), error: undefined };
  // Should it fail, single tables may still work.
  if (new Set(specs.map(({ table }) => table)).size > MOST_SINGLE_TABLES)
    await database.schema.whole().catch(() => undefined);
  const unreadable = new Set<string>();
  let sliceStart = Date.now();
  for (const spec of specs) {
    if (unreadable.has(spec.table)) continue;
    try {
      const unfit = schemaProblems(spec, await database.schema.table(spec.table));
      survey.verdicts.set(schemaCheckKey(spec), { problems: unfit });
    } catch (error) {
      survey.error ??= toFileMakerError(error);
      unreadable.add(spec.table);
      if (hasKind(error, 'credentials', 'privilege', 'closed', 'unreachable', 'timeout', 'odata-off')) break;
    }
    if (Date.now() - sliceStart > SLICE_MS) {
      await pause(0);
      sliceStart = Date.now();
    }
  }
  return survey;
}

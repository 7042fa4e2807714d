import type { Database } from '../../filemaker/client.ts';
import {
  FileMakerError,
  hasKind,
  isOutage,
  isQueryFault,
  isRefusal,
  toFileMakerError,
} from '../../filemaker/errors.ts';
import type { Table } from '../../filemaker/schema.ts';
import { pause } from '../../filemaker/transport.ts';
import { ruleFindings } from '../check/schema-check.ts';
import { cannotBeTried, type Query } from '../check/trial.ts';
import { mayQuoteDate, problemsAfterTrial, problemsWithoutTrial } from '../check/verdict.ts';
import { schemaCheckKey, type DefinitionVerdict } from './health.ts';
import { TrialCache, type Outcome, type TrialOptions } from './trial-cache.ts';

export interface Survey {
  /** By `schemaCheckKey`. A definition that could not be judged is absent. */
  verdicts: Map<string, DefinitionVerdict>;
  /** The first reason why one could not be. */
  error: FileMakerError | undefined;
  /** The schema that was read earlier has been dropped. */
  isSchemaNew: boolean;
}

type TableOrError = Table | undefined | FileMakerError;
type Judgement = DefinitionVerdict | FileMakerError;

interface FileState {
  trials: TrialCache;
  schemaGeneration: number;
  schemaReadAt: number;
  spellingsAskedAt: number;
  /** Failures to read a table, which are not repeated at every look. */
  unreadable: Map<string, { error: FileMakerError; at: number }>;
  /** Spares checking every filter again at every look. */
  judged: WeakMap<Outcome, { table: TableOrError; judgement: Judgement }>;
}

/** Past this many tables, one request for the whole schema is kinder to the server. */
const MOST_SINGLE_TABLES = 12;
const SLICE_MS = 12;
const HOUR_MS = 3600_000;
const SCHEMA_KEPT_MS = 24 * HOUR_MS;

const states = new WeakMap<Database, FileState>();

function stateOf(database: Database, now: number): FileState {
  const state = states.get(database) ?? {
    trials: new TrialCache(database),
    schemaGeneration: database.schema.generation,
    schemaReadAt: now,
    spellingsAskedAt: now,
    unreadable: new Map(),
    judged: new WeakMap(),
  };
  states.set(database, state);
  return state;
}

function judge(query: Query, outcome: Outcome, tableOrError: TableOrError): Judgement {
  const schemaError = tableOrError instanceof FileMakerError ? tableOrError : undefined;
  const table = tableOrError instanceof FileMakerError ? 'unread' : tableOrError;
  const withoutVerdict = (error: FileMakerError): Judgement => {
    const problems = problemsWithoutTrial(query, table);
    // Where the server can never be asked, our rules are all that there is.
    return problems.length > 0 || (cannotBeTried(error, query) && !schemaError) ? { problems } : error;
  };
  if (outcome instanceof FileMakerError) return withoutVerdict(outcome);
  const unclear = outcome.refusals.find(({ error }) => !isQueryFault(error));
  if (unclear) return withoutVerdict(unclear.error);

  const problems = problemsAfterTrial(query, table, outcome);
  if (problems.length > 0) return { problems };
  // Some hosts never describe a table. Their verdict is then enough, unless a quoted date may hide behind it.
  if (schemaError && (!isRefusal(schemaError) || mayQuoteDate(query))) return schemaError;
  return { problems, matchesNothing: query.filter.trim() !== '' && outcome.hasMatch === false };
}

async function readTables(
  database: Database,
  names: ReadonlySet<string>,
  { unreadable }: FileState,
  now: number,
): Promise<Map<string, TableOrError>> {
  for (const [name, { at }] of unreadable) if (Math.abs(now - at) >= HOUR_MS) unreadable.delete(name);
  const read = async <T>(key: string, ask: () => Promise<T>): Promise<T | FileMakerError> => {
    const result = unreadable.get(key)?.error ?? (await ask().catch(toFileMakerError));
    if (isRefusal(result) && !unreadable.has(key)) unreadable.set(key, { error: result, at: now });
    return result;
  };
  // Should it fail, single tables may still work.
  if (names.size > MOST_SINGLE_TABLES) await read('', () => database.schema.whole());
  const tables = new Map<string, TableOrError>();
  let outage: TableOrError;
  for (const name of names) {
    const table = outage ?? (await read(name, () => database.schema.table(name)));
    if (isOutage(table) || hasKind(table, 'timeout', 'cancelled')) outage = table;
    tables.set(name, table);
  }
  return tables;
}

/** Whether the schema in hand shows why these definitions are refused. A missing field may only be missing from it. */
async function schemaExplains(database: Database, refused: Query[], state: FileState, now: number): Promise<boolean> {
  const tables = await readTables(database, new Set(refused.map(({ table }) => table)), state, now);
  return refused.every((query) => {
    const table = tables.get(query.table);
    const findings = table === undefined || table instanceof FileMakerError ? [] : ruleFindings(query, table);
    return findings.length > 0 && findings.every(({ kind }) => kind !== 'missing' && kind !== 'silent');
  });
}

/**
 * Judges stored definitions, by the server's verdict and by the schema. It is cheap to call often: a definition is
 * tried again only when that is due, and the schema is read again only when a verdict changes, or once a day.
 */
export async function surveyDefinitions(
  database: Database,
  queries: readonly Query[],
  options: TrialOptions,
): Promise<Survey> {
  const { now } = options;
  const state = stateOf(database, now);
  // Someone pressed Refresh, or saw an error that points to a new schema.
  const wasRefreshed = state.schemaGeneration !== database.schema.generation;
  if (wasRefreshed) {
    state.trials.expire();
    state.unreadable.clear();
    state.schemaGeneration = database.schema.generation;
    state.schemaReadAt = now;
  }
  const { isSchemaSuspect, refusedAtFirst, failure } = await state.trials.refresh(queries, options);
  const isInDoubt = !wasRefreshed && (isSchemaSuspect || !(await schemaExplains(database, refusedAtFirst, state, now)));
  const isSchemaNew = isInDoubt || Math.abs(now - state.schemaReadAt) >= SCHEMA_KEPT_MS;
  if (isSchemaNew) {
    database.schema.forget();
    state.schemaGeneration += 1;
    state.schemaReadAt = now;
  }
  if (Math.abs(now - state.spellingsAskedAt) >= HOUR_MS) {
    database.webhooks.recheckSpellings();
    state.spellingsAskedAt = now;
  }

  const survey: Survey = { verdicts: new Map(), error: undefined, isSchemaNew };
  const names = new Set(queries.map(({ table }) => table));
  const isDown = isOutage(failure) && !queries.some((query) => state.trials.outcomeOf(query));
  if (isDown || options.signal?.aborted) return { ...survey, error: failure };
  const tables = await readTables(database, names, state, now);
  let sliceStart = Date.now();
  for (const query of queries) {
    const known = state.trials.outcomeOf(query);
    const outcome = known ?? failure;
    if (!outcome) continue;
    const table = tables.get(query.table);
    const last = known && state.judged.get(known);
    const judgement = last && last.table === table ? last.judgement : judge(query, outcome, table);
    if (known) state.judged.set(known, { table, judgement });
    if (judgement instanceof FileMakerError) survey.error ??= judgement;
    else survey.verdicts.set(schemaCheckKey(query), judgement);
    // A page must stay responsive while hundreds of filters are checked.
    if (Date.now() - sliceStart > SLICE_MS) {
      await pause(0);
      sliceStart = Date.now();
    }
  }
  return survey;
}

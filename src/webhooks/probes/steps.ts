// The steps that several probes share.
import type { Database } from '../../filemaker/client.ts';
import { FileMakerError, inputError, isRefusal } from '../../filemaker/errors.ts';
import { nearestNames } from '../../filemaker/names.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { diagnose } from '../health/diagnose.ts';
import { invokeWebhook, type InvokeReport } from '../send/invoke.ts';
import { deleteVerified, isSameWebhook, listWebhooks, reread } from '../edit/manage.ts';
import { UNREACHABLE_URL } from '../inbox/temporary.ts';
import { sampleRowIds } from '../inbox/test-in-inbox.ts';
import { counted } from '../text/format.ts';
import type { Run } from './run.ts';

const MOST_TABLES_TRIED = 25;

/** The table's name as the file spells it. */
export async function findTable(database: Database, wanted: string): Promise<string> {
  const names = await database.schema.tableNames();
  const name = wanted.startsWith('FMTID:')
    ? (await database.schema.table(wanted))?.name
    : (names.find((each) => each === wanted) ?? names.find((each) => each.toLowerCase() === wanted.toLowerCase()));
  if (name !== undefined) return name;
  const [near] = nearestNames(wanted, names);
  throw new FileMakerError('no-table', {
    message: `${database.name} has no table named ${wanted}.`,
    ...(near !== undefined && { advice: `Did you mean ${near}?` }),
  });
}

export interface Sample {
  table: string;
  /** One, or none where the table is empty or cannot be queried. */
  rowIds: number[];
}

/** The table named, or else the first that has a record. */
export async function findSample(database: Database, wanted: string | undefined): Promise<Sample> {
  const names = wanted === undefined ? await database.schema.tableNames() : [await findTable(database, wanted)];
  for (const table of names.slice(0, MOST_TABLES_TRIED)) {
    const rowIds = await database.records.rowIds(table, { top: 1 }).catch((error: unknown) => {
      if (isRefusal(error)) return [];
      throw error;
    });
    if (rowIds.length > 0) return { table, rowIds };
  }
  if (names[0] === undefined) throw inputError(`This account sees no table in ${database.name}.`);
  return { table: names[0], rowIds: [] };
}

export function chooseTable(run: Run, wanted: string | undefined): Promise<Sample> {
  return run.step(
    'Find a record',
    () => findSample(run.database, wanted),
    ({ rowIds }) => (rowIds.length > 0 ? 'Found' : 'None could be read'),
  );
}

export function create(run: Run, table: string, { toInbox = false } = {}): Promise<Webhook> {
  return run.step(
    'Create',
    async () => {
      const name = await findTable(run.database, table);
      return run.temporaries.add({ table: name }, toInbox ? (await run.inbox?.())?.url : undefined);
    },
    ({ id, url }) => `Id ${id}, aimed at ${url.startsWith(UNREACHABLE_URL) ? 'a .invalid host' : 'the inbox'}`,
  );
}

/** The error that an Invoke met, at once or in the queue. */
export function errorOf(report: InvokeReport): FileMakerError | undefined {
  if ('error' in report) return report.error;
  if (report.outcome === 'delivered' || !report.blocker) return undefined;
  const { errorCode, errorMessage } = report.blocker;
  const { cause = '', frozen, nextStep } = diagnose(report.blocker);
  return new FileMakerError(frozen ? 'server' : 'receiver', {
    message: `The records were queued, and the queue is stuck. ${cause}`.trim(),
    advice: nextStep,
    code: String(errorCode),
    detail: errorMessage,
  });
}

export interface Invoked {
  rowIds: number[];
  outcome: InvokeReport['outcome'];
}

export async function invoke(run: Run, webhook: Webhook): Promise<Invoked> {
  const rowIds = await run.step(
    'Sample row ids',
    () => sampleRowIds(run.database, webhook),
    ({ length }) => counted(length, 'row id'),
  );
  const goesNowhere = webhook.url.startsWith(`${UNREACHABLE_URL}/`);
  const send = async (): Promise<InvokeReport> => {
    const report = await invokeWebhook(run.database, webhook, rowIds);
    const error = errorOf(report);
    if (error && !(goesNowhere && error.kind === 'receiver')) throw error;
    return report;
  };
  const { outcome } = await run.step('Invoke', send, (report) => {
    if (goesNowhere) return 'Accepted. Nothing can be delivered to a .invalid host';
    return report.outcome === 'queued' ? 'Queued, and not yet delivered' : 'Delivered, as far as FileMaker tells';
  });
  return { rowIds, outcome };
}

/** Deletes the webhook, and returns it as last read, with the queue that was discarded. */
export function remove(run: Run, seen: Webhook): Promise<Webhook> {
  const { database } = run;
  const work = async (): Promise<Webhook> => {
    const current = await reread(database, seen);
    await deleteVerified(database, current);
    if (!(await listWebhooks(database)).some((other) => isSameWebhook(other, current))) return current;
    throw new FileMakerError('bad-reply', {
      message: 'The server accepted Delete, but still lists the webhook.',
      advice: '',
    });
  };
  return run.step('Delete', work, ({ id, queue }) =>
    queue.length > 0 ? `Id ${id} is gone, with ${counted(queue.length, 'pending operation')}` : `Id ${id} is gone`,
  );
}

// The tools that the live test's questions share: records in the scratch table, webhooks on it, and waiting.
import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import type { NewField, ScratchTable } from '../../filemaker/scratch/table.ts';
import { pause } from '../../filemaker/transport.ts';
import type { QueueEntry, Webhook } from '../../filemaker/webhook.ts';
import { reread } from '../edit/manage.ts';
import { hasFailed } from '../health/health.ts';
import { removeTemporary, type Definition } from '../inbox/temporary.ts';
import { UNKNOWN, unknownTimings } from '../probes/findings.ts';
import { Unsettled, type Run } from '../probes/run.ts';
import { fixedAnswerPath, type FixedAnswer } from '../server-api/local-api.ts';
import type { Arrival, Arrivals, PayloadRecord } from './arrivals.ts';

export const FIELDS: NewField[] = [
  { name: 'Code', type: 'varchar(40)', primary: true },
  { name: 'Label', type: 'varchar(40)' },
  { name: 'Amount', type: 'numeric' },
];

const SHORTEST_QUIET_MS = 250;
/** A silence lasts this many times as long as a delivery takes. */
const QUIET_DELIVERIES = 10;

export interface Waits {
  /** The shortest pause between two looks at a queue. */
  pollMs: number;
  /** How long nothing more must happen, at most, before the test takes it that nothing will. */
  quietMs: number;
  /** How long a delivery may take. */
  patienceMs: number;
  /** How long a failing delivery is watched for its retries. */
  retryPatienceMs: number;
}

export interface TestRecord {
  code: string;
  rowId: number;
}

export interface Observation {
  queue: QueueEntry[];
  arrivals: Arrival[];
}

export const isRecord = (sent: PayloadRecord, { code, rowId }: TestRecord): boolean =>
  sent.Code === code || Number(sent.ROWID) === rowId;

export const holds = (arrivals: Arrival[], record: TestRecord): boolean =>
  arrivals.some(({ records }) => records?.some((sent) => isRecord(sent, record)));

export class Experiment {
  readonly run: Run;
  readonly table: ScratchTable;
  readonly waits: Waits;
  readonly timings = unknownTimings();
  /** Set while FileMaker is believed to reach the inbox. Without it, webhooks are aimed at a `.invalid` host. */
  inbox: Arrivals | undefined;
  #records = 0;

  constructor(run: Run, table: ScratchTable, waits: Waits) {
    this.run = run;
    this.table = table;
    this.waits = waits;
  }

  requireInbox(): Arrivals {
    if (!this.inbox) throw new Unsettled('Needs an inbox that the server reaches');
    return this.inbox;
  }

  newCode(): string {
    return `r${++this.#records}`;
  }

  /** Reads a record as the table has it now. */
  async find(code: string): Promise<(TestRecord & { label: unknown }) | undefined> {
    const query = { select: 'ROWID,"Label"', filter: `"Code" eq '${code}'`, top: 1 };
    const [row] = (await this.run.database.records.query(this.table.name, query)).rows;
    return row?.rowId === undefined ? undefined : { code, rowId: row.rowId, label: row.values.Label };
  }

  async addRecord(amount = 0.5): Promise<TestRecord> {
    const code = this.newCode();
    await this.table.write({ method: 'POST', values: { Code: code, Label: 'added', Amount: amount } });
    const record = await this.find(code);
    if (!record) throw notApplied('new record');
    return record;
  }

  /** Every webhook on the table fires at every change, so each question has its own, for no longer than it needs it. */
  async withWebhook<T>(
    answer: FixedAnswer,
    definition: Partial<Definition>,
    work: (webhook: Webhook) => Promise<T>,
  ): Promise<T> {
    const webhook = await this.run.temporaries.add(
      { table: this.table.name, select: 'ROWID,"Code","Label"', ...definition },
      this.inbox && this.inbox.url + fixedAnswerPath(answer),
    );
    // One that cannot be removed here is tried again by the clean-up, which reports it.
    const remove = (): Promise<void> => removeTemporary(this.run.database, webhook).catch(() => undefined);
    const result = await work(webhook).catch(async (error: unknown) => {
      if (!hasKind(error, ...this.run.fatalKinds)) await remove();
      throw error;
    });
    await remove();
    return result;
  }

  /** The answer that makes a delivery fail. Where a 500 does not, a broken connection has to. */
  failingAnswer(): FixedAnswer {
    return ['http-status', 'url-error'].includes(this.run.quirks.receiverErrors) ? 500 : 'hang-up';
  }

  /** The queue is read first, so whatever has left it is among the arrivals. */
  async observe(webhook: Webhook): Promise<Observation> {
    const { queue } = await reread(this.run.database, webhook, this.run.signal);
    return { queue, arrivals: (await this.inbox?.at(webhook.url)) ?? [] };
  }

  /** Looks again and again, ever less often, and gives the last look: the first that `isDone`, or the one at the limit. */
  async poll<T>(look: () => Promise<T>, isDone: (seen: T) => boolean, limitMs = this.waits.patienceMs): Promise<T> {
    for (const start = Date.now(); ;) {
      const waited = Date.now() - start;
      const seen = await look();
      if (isDone(seen) || waited >= limitMs) return seen;
      await pause(Math.max(this.waits.pollMs, Math.min(waited / 10, 1000)), this.run.signal);
    }
  }

  /** A server that was seen to deliver quickly needs a shorter silence. */
  async observeAfterQuiet(webhook: Webhook): Promise<Observation> {
    const { deliveryMs } = this.timings;
    const enoughMs = deliveryMs === UNKNOWN ? Infinity : Math.max(SHORTEST_QUIET_MS, QUIET_DELIVERIES * deliveryMs);
    await pause(Math.min(this.waits.quietMs, enoughMs), this.run.signal);
    return this.observe(webhook);
  }

  /**
   * Gives what a new webhook sends because of `action`. A record added afterwards marks the end: a queue is sent in
   * order, so once that record is here, an absence means "not sent" and not "not yet".
   */
  deliveriesOf(
    action: (webhook: Webhook) => Promise<unknown>,
    definition: Partial<Definition> = {},
  ): Promise<Arrival[]> {
    const inbox = this.requireInbox();
    return this.withWebhook(200, definition, async (webhook) => {
      await inbox.at(webhook.url);
      const { gaps } = inbox;
      await action(webhook);
      const marker = await this.addRecord();
      const isThrough = ({ queue, arrivals }: Observation): boolean => queue.length === 0 && holds(arrivals, marker);
      const seen = await this.poll(
        () => this.observe(webhook),
        (now) => isThrough(now) || now.queue.some(hasFailed),
      );
      const blocker = seen.queue.find(hasFailed);
      if (blocker) throw new Unsettled(`The queue got stuck, with error ${blocker.errorCode}`);
      if (!isThrough(seen)) throw new Unsettled('The server did not send its queue in time');
      const { arrivals } = await this.observeAfterQuiet(webhook);
      if (inbox.gaps > gaps) throw new Unsettled('The inbox lost deliveries before they were read');
      return withoutRecord(arrivals, marker);
    });
  }
}

/** A server may put several records in one delivery. */
function withoutRecord(arrivals: Arrival[], record: TestRecord): Arrival[] {
  return arrivals.flatMap((arrival) => {
    if (!holds([arrival], record)) return [arrival];
    const records = arrival.records?.filter((sent) => !isRecord(sent, record));
    return records?.length ? [{ ...arrival, records }] : [];
  });
}

export function notApplied(what: string): FileMakerError {
  const message = `FileMaker accepted the ${what}, but the table does not show it.`;
  return new FileMakerError('bad-reply', { message, advice: 'fmodata.log on the server may say why.' });
}

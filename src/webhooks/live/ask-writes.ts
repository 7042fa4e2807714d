import { hasKind } from '../../filemaker/errors.ts';
import type { RecordKey } from '../../filemaker/scratch/table.ts';
import type { Definition } from '../inbox/temporary.ts';
import { UNKNOWN, type Quirks } from '../probes/findings.ts';
import { isFeatureRefused, Unsettled } from '../probes/run.ts';
import { counted } from '../text/format.ts';
import type { Arrival } from './arrivals.ts';
import { holds, isRecord, notApplied, type Experiment, type TestRecord } from './experiment.ts';

const UNWATCHED = 'The write works. What it sends needs an inbox that the server reaches';

/** Without an inbox the write is still tried, and then the question is left open. */
async function sentFor(
  test: Experiment,
  write: () => Promise<void>,
  definition?: Partial<Definition>,
): Promise<Arrival[]> {
  if (test.inbox) return test.deliveriesOf(write, definition);
  await write();
  throw new Unsettled(UNWATCHED);
}

async function change(test: Experiment, { code }: TestRecord, key: RecordKey = code): Promise<void> {
  const status = await test.table.write({ method: 'PATCH', key, values: { Label: 'changed' } });
  if ((await test.find(code))?.label !== 'changed') throw notApplied('change');
  if (status === 200 || status === 204) test.run.quirks.writeStatus = status;
}

async function remove(test: Experiment, { code }: TestRecord): Promise<void> {
  await test.table.write({ method: 'DELETE', key: code });
  if (await test.find(code)) throw notApplied('deletion');
}

const DELETE_PAYLOADS = {
  'last-values': 'The record’s last values',
  'row-id': 'Only the row id',
  empty: 'An empty list',
  'not-sent': 'Nothing',
};

function classifyDeletion([first, second]: Arrival[], deleted: TestRecord): Quirks['deletePayload'] {
  if (!first) return 'not-sent';
  if (second || !first.records) return UNKNOWN;
  const [sent] = first.records;
  if (!sent) return 'empty';
  if (!isRecord(sent, deleted)) return UNKNOWN;
  if (sent.Label === 'added') return 'last-values';
  return (sent.Code ?? sent.Label ?? undefined) === undefined ? 'row-id' : UNKNOWN;
}

async function askAboutBatch(test: Experiment): Promise<string> {
  const [changed, deleted] = [await test.addRecord(), await test.addRecord()];
  const added = [test.newCode(), test.newCode()];
  const sent = await sentFor(test, async () => {
    await test.table.writeBatch([
      ...added.map((Code) => ({ method: 'POST' as const, values: { Code, Label: 'added' } })),
      { method: 'PATCH', key: changed.code, values: { Label: 'changed' } },
      { method: 'DELETE', key: deleted.code },
    ]);
    const labels: unknown[] = [];
    for (const code of [...added, changed.code, deleted.code]) labels.push((await test.find(code))?.label ?? 'gone');
    if (labels.join() !== 'added,added,changed,gone') throw notApplied('batch');
  });
  return `${counted(sent.length, 'delivery', 'deliveries')} for 2 new records, 1 change and 1 deletion`;
}

export async function askAboutWrites(test: Experiment): Promise<void> {
  const { run, table } = test;

  await run.ask('Is a change delivered?', async () => {
    const record = await test.addRecord();
    return holds(await sentFor(test, () => change(test, record)), record) ? 'Yes' : 'No';
  });

  await run.ask('What does a deletion send?', async () => {
    const record = await test.addRecord();
    const payload = classifyDeletion(await sentFor(test, () => remove(test, record)), record);
    if (payload === UNKNOWN) throw new Unsettled('Something that this test does not know');
    run.quirks.deletePayload = payload;
    return DELETE_PAYLOADS[payload];
  });

  await run.ask('What does a $batch send?', () => askAboutBatch(test));

  await run.ask('Is a new field announced?', async () => {
    const addField = (): Promise<void> => table.addField({ name: 'Added', type: 'varchar(40)' });
    const sent = await sentFor(test, addField, { notifySchemaChanges: true });
    return sent.some(({ records }) => records?.some((record) => record.TableName === table.name)) ? 'Yes' : 'No';
  });

  await run.ask('Does a PATCH revive a deleted record?', async () => {
    const record = await test.addRecord();
    // The same PATCH works while the record exists, so a refusal afterwards is because it is gone.
    await change(test, record);
    await remove(test, record);
    await table.write({ method: 'PATCH', key: record.code, values: { Label: 'revived' } }).catch((error: unknown) => {
      if (!hasKind(error, 'no-record') && !isFeatureRefused(error)) throw error;
    });
    const query = { select: 'ROWID', filter: `"Label" eq 'revived'`, top: 1 };
    return run.settle('patchRevives', (await run.database.records.query(table.name, query)).rows.length > 0);
  });

  await run.ask('Can a write name its record by ROWID?', async () => {
    const record = await test.addRecord();
    try {
      await change(test, record, { rowId: record.rowId });
    } catch (error) {
      if (!isFeatureRefused(error) || run.quirks.writeStatus === UNKNOWN) throw error;
      return run.settle('writeByRowId', false);
    }
    return run.settle('writeByRowId', true);
  });
}

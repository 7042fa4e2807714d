import type { EntrySeed, Field, FieldSeed, FileSeed, TableSeed } from './data/model.ts';
import { pick, times } from './demo/samples.ts';
import { sampleValue } from './demo/simulate.ts';

const SUBJECTS = ['Invoices', 'Work_Orders', 'Purchase Orders', 'Contacts', 'Tickets', 'Inventory', 'Projects'];
const NOUNS = [
  'customer',
  'invoice',
  'BUDGET',
  'delivery',
  'Contact',
  'tax',
  'schedule',
  'Vendor',
  'payment',
  'site',
  'crew',
];
const DETAILS = [
  'name',
  'total',
  'code',
  'status',
  'notes',
  'due',
  'count',
  'ref.no',
  'rate %',
  'address',
  'flag',
  'ID',
  'list',
];
const TYPES: Field['type'][] = [
  'text',
  'number',
  'text',
  'number',
  'text',
  'date',
  'number',
  'text',
  'timestamp',
  'number',
  'time',
];

type DescribedField = Exclude<FieldSeed, string>;

/** Shares as in a published production file: 38% calculations, 20% indexed, 8% globals, 6% summaries, 2% containers. */
function field(n: number, salt: number): DescribedField {
  if (n === 1) return { name: 'id', type: 'number', autoEnter: 'serial', indexed: true };
  const mixed = n + salt * 31;
  const name = [pick(NOUNS, mixed), pick(DETAILS, mixed), n].join(pick(['_', ' ', '_'], mixed));
  const share = (mixed * 37) % 100;
  const common = { name, type: pick(TYPES, mixed), indexed: mixed % 5 === 0 };
  if (share < 38) return { ...common, calculation: true };
  if (share < 46) return { ...common, global: true };
  if (share < 52) return { name, type: 'number', summaryOf: 'id' };
  if (share < 54) return { name, type: 'container', storage: 'ExternalSecurePath' };
  return share < 59 ? { ...common, comment: `Kept for the ${pick(NOUNS, n)} report` } : common;
}

function tableName(n: number): string {
  return n === 1 ? 'Wide' : `${pick(SUBJECTS, n)} ${n}`;
}

function table(n: number, scale: number): TableSeed {
  const tableCount = 400 * scale;
  // The others have 26 fields, and enough of them have one more to bring the total to 12,000 × scale.
  const size = n === 1 ? 1500 * scale : n <= 100 * scale + 27 ? 27 : 26;
  const fields = times(size, (index) => field(index, n));
  const filled = fields.slice(1, 12).filter((each) => !each.summaryOf);
  return {
    name: tableName(n),
    key: n % 2 === 1 ? ['id'] : [],
    relations: [tableName((n % tableCount) + 1), tableName(((n + 6) % tableCount) + 1)],
    fields,
    records: times(3, (row) => Object.fromEntries(filled.map((each) => [each.name, sampleValue(each, row)]))),
  };
}

/**
 * A file named Large, at `scale` times the size of a large real one: 400 tables, 12,000 fields (1,500 in the table Wide),
 * 50 webhooks and 1,000 queue entries. Its receivers are under `.invalid`, which the sandbox never contacts, so the
 * queues stay full.
 */
export function generateLargeFile(scale: number): FileSeed {
  if (!Number.isInteger(scale) || scale < 1) throw new Error(`The scale must be a whole number from 1, not ${scale}.`);
  const entry = (n: number): EntrySeed => ({ operation: n % 3 === 0 ? 'ADD' : 'UPDATE', rowIDs: [1 + (n % 3)] });
  return {
    name: 'Large',
    tables: times(400 * scale, (n) => table(n, scale)),
    scripts: times(40 * scale, (n) => `Update ${pick(NOUNS, n)} ${n}`),
    webhooks: times(50 * scale, (n) => ({
      webhook: `https://receiver.invalid/hooks/${n}`,
      tableName: tableName(n * 8 - 7),
      // Of every five, one is frozen, one cannot reach its receiver, and three have nothing to send.
      select: `${n % 5 === 1 ? 'id' : '"id"'},"${field(2, n * 8 - 7).name}"`,
      headers: { 'X-Webhook-Name': encodeURIComponent(`Sync ${n}`), 'X-Webhook-Key': `sync-${n}` },
      queue: n % 5 === 1 || n % 5 === 2 ? times(50, entry) : [],
    })),
  };
}

import type { FieldSeed, FileSeed, TableSeed, Values } from '../data/model.ts';
import { htmlPage, pdf, photo, svgImage } from './containers.ts';
import { amount, date, personName, pick, time, times, timestamp } from './samples.ts';

const ORDERS = 320;
const CUSTOMERS = 60;
const STATUSES = ['Open', 'Paid', 'Shipped', 'Paid', 'Shipped', 'Open', 'Cancelled'];
const CITIES = ['Lisbon', 'Zürich', 'Osaka', 'Lagos', 'Montréal', 'Leeds'];
const PRODUCTS = [
  'Espresso blend',
  'Filter roast',
  'Hand grinder',
  'Pour-over kettle',
  'Paper filter',
  'Milk jug',
  'Scale',
  'Gift card',
];
const NOTES = [
  null,
  'Leave at the back door',
  null,
  'Gift wrap\rNo invoice in the box',
  null,
  'Call first:\t"after 5"',
];

const serial: FieldSeed = { name: 'id', type: 'number', autoEnter: 'serial', indexed: true };

const order = (n: number): Values => ({
  Number: 20_000 + n,
  'Customer id': 1001 + ((n * 7) % CUSTOMERS),
  Customer: personName(1 + ((n * 7) % CUSTOMERS)),
  Status: pick(STATUSES, n),
  'Total due': n % 5 === 0 && n < ORDERS ? 0 : amount(n),
  'Order date': date(n),
  Notes: pick(NOTES, n),
});

const customer = (n: number): Values => ({
  Name: personName(n),
  'E-mail': `customer${n}@example.com`,
  City: pick(CITIES, n),
  'Phone #': `555-01${String(n % 100).padStart(2, '0')}`,
  'Discount %': pick([0, 0.5, 5, 10], n),
  'Address.zip': String(10_000 + ((n * 613) % 80_000)),
  'Customer since': date(n),
});

const orderLine = (n: number): Values => ({
  'Order id': 1000 + Math.ceil(n / 2),
  'Line #': 2 - (n % 2),
  Product: pick(PRODUCTS, n * 3),
  Quantity: 1 + (n % 4),
  'Unit price': amount(n % 8),
});

const product = (n: number): Values => ({
  Name: pick(PRODUCTS, n - 1),
  Category: pick(['Coffee', 'Coffee', 'Equipment', 'Equipment', 'Supplies'], n - 1),
  Price: n === 5 ? 0.5 : amount(n),
  Margin: pick([0.42, -0.06, '?', 0.5], n - 1),
  Barcode: `1234567890123456789012345678901234567890123456789${n % 10}`,
  Sizes: ['250 g', '500 g', n % 2 === 0 ? '1 kg' : null],
});

const orders: TableSeed = {
  name: 'Orders',
  comment: 'One record for each order from the web shop or the counter',
  key: ['id'],
  relations: ['Customers', 'Order Lines'],
  fields: [
    serial,
    { name: 'Number', type: 'number', indexed: true, comment: 'Printed on the invoice' },
    { name: 'Customer id', type: 'number', indexed: true },
    'Customer',
    { name: 'Status', indexed: true, valueList: 'Order statuses', initial: 'Open' },
    { name: 'Total due', type: 'number', comment: 'With tax & shipping', aiAnnotation: 'What the customer still owes' },
    { name: 'Order date', type: 'date', indexed: true },
    { name: 'Modified', type: 'timestamp', autoEnter: 'modified' },
    { name: 'Mod count', type: 'number', autoEnter: 'modification-count' },
    'Notes',
  ],
  records: times(ORDERS, (n) => ({ ...order(n), Modified: timestamp(n) })),
};

const customers: TableSeed = {
  name: 'Customers',
  key: ['id'],
  relations: ['Orders'],
  fields: [
    serial,
    { name: 'Name', indexed: true },
    'E-mail',
    'City',
    'Phone #',
    { name: 'Discount %', type: 'number' },
    'Address.zip',
    { name: 'Customer since', type: 'date' },
  ],
  records: times(CUSTOMERS, customer),
};

const orderLines: TableSeed = {
  name: 'Order Lines',
  key: ['Order id', 'Line #'],
  relations: ['Orders', 'Products'],
  fields: [
    { name: 'Order id', type: 'number', indexed: true },
    { name: 'Line #', type: 'number' },
    'Product',
    { name: 'Quantity', type: 'number', initial: 1 },
    { name: 'Unit price', type: 'number' },
  ],
  records: times(ORDERS * 2, orderLine),
};

const products: TableSeed = {
  name: 'Products',
  key: ['__pk_Product'],
  relations: ['Order Lines'],
  fields: [
    { name: '__pk_Product', autoEnter: 'uuid', indexed: true },
    { name: 'Name', indexed: true },
    { name: 'Category', valueList: 'Product categories' },
    { name: 'Price', type: 'number' },
    { name: 'Margin', type: 'number', calculation: true, comment: 'Fails where the cost is zero' },
    { name: 'Barcode', type: 'number' },
    { name: 'Sizes', repetitions: 3 },
    { name: 'Price total', type: 'number', summaryOf: 'Price' },
    { name: 'g_Currency', global: true, initial: 'EUR' },
    { name: 'Photo', type: 'container', storage: 'ExternalSecurePath' },
    { name: 'Data sheet', type: 'container', storage: 'ExternalOpenPath' },
    { name: 'Attachment', type: 'container', storage: 'EnclosedPath' },
  ],
  records: times(PRODUCTS.length, (n) => ({
    __pk_Product: `5A0D0000-0000-4000-8000-00000000000${n}`,
    ...product(n),
    Photo: n === PRODUCTS.length ? null : photo(`product-${n}.png`, [60 + n * 20, 90, 200 - n * 20]),
    'Data sheet': n <= 4 ? pdf(`data-sheet-${n}.pdf`, pick(PRODUCTS, n - 1)) : null,
    Attachment: [htmlPage, svgImage][n - 1] ?? null,
  })),
};

const AWKWARD_NAMES = [
  'Two  spaces',
  'Ref.no',
  'In|Out',
  '~temp',
  '# of boxes',
  '% done',
  '@handle',
  'Next » step',
  'Note: internal',
  'Follow-up',
  'From – to',
  'Owner’s name',
  '_legacy',
  'month_',
  'Größe',
];

const legacyImport: TableSeed = {
  name: 'Legacy Import',
  comment: 'No key, and names as real files have them',
  fields: [
    { name: 'ID', type: 'number' },
    { name: 'date', type: 'date' },
    { name: 'Time', type: 'time' },
    { name: 'count', type: 'number' },
    ...AWKWARD_NAMES,
  ],
  records: times(12, (n) => ({
    ID: 500 + n,
    date: date(n),
    Time: time(n),
    count: n % 4,
    ...Object.fromEntries(AWKWARD_NAMES.map((name, index) => [name, `${pick(['A', 'B', 'C'], index)}-${n}`])),
  })),
};

/** A believable record for each of the main tables, by its number. */
export const shopRecords = new Map([
  ['Orders', order],
  ['Customers', customer],
  ['Order Lines', orderLine],
  ['Products', product],
]);

export const shop: FileSeed = {
  name: 'Shop',
  accounts: [
    { account: 'admin', password: 'admin' },
    { account: 'clerk', password: 'clerk', fmodata: false },
  ],
  scripts: ['Send invoice', 'Recalculate totals', 'Nightly export', 'Charge card', 'Stamp order'],
  scriptActions: {
    'Send invoice': { result: 'The invoice was sent.' },
    'Nightly export': { takesMs: 5000, result: 'The export is complete.' },
    // FileMaker's error 301 is a record that someone else is editing.
    'Charge card': { code: 301, result: 'The order is in use by another user.' },
    'Stamp order': { stamps: 'Notes', result: 'The order was stamped.' },
  },
  tables: [
    orders,
    customers,
    orderLines,
    products,
    { name: 'Returns', key: ['id'], fields: [serial, { name: 'Order id', type: 'number' }, 'Reason'] },
    legacyImport,
    { name: 'Orders~archive', fields: [serial, 'Status'], records: [{ Status: 'Shipped' }] },
  ],
};

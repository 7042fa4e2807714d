import { expect, test } from 'vitest';
import type { TableSeed } from '../sandbox/data/model.ts';
import { mirrorScene } from '../testing/mirror-scene.ts';
import { engines } from '../testing/postgres.ts';
import { isEqual } from '../webhooks/relayed/mirror-api.ts';

const LONG = '12345678901234567890123456789012345678901234567890.000001';
const TEXT = `'); drop table kinds; -- "ü" \\ 😀\r\n${'x'.repeat(200_000)} `;
const ODD_NAME = `a'; drop table kinds; --`;

const kinds: TableSeed = {
  name: 'Kinds',
  fields: [
    'Text',
    { name: 'Total due', type: 'number' },
    { name: 'Order', type: 'date' },
    { name: 'Time', type: 'time' },
    { name: 'At', type: 'timestamp' },
    { name: 'Sizes', type: 'number', repetitions: 3 },
    { name: 'Photo', type: 'container' },
    { name: 'Margin', type: 'number', calculation: true },
    ODD_NAME,
  ],
  records: [
    {
      Text: TEXT,
      'Total due': 0.1,
      Order: '2024-02-29',
      Time: '23:59:59.5',
      At: '2026-02-14T14:30:00Z',
      Sizes: [1.5, null, 3],
      Photo: 'AP8Q',
      Margin: '?',
      [ODD_NAME]: '007',
    },
    { 'Total due': LONG, Sizes: [LONG] },
    { 'Total due': '9007199254740993' },
    { Text: 'a\0b', 'Total due': '12 pcs', Order: '2026-02-30', Time: '137:00:00', At: '2026-02-14T14:30:00.1234567Z' },
    { 'Total due': 42, Text: 'NULL', [ODD_NAME]: '{"a",\\}' },
  ],
};

const cases = engines.flatMap((engine) => ['newer', 'older'].map((profile) => ({ engine, profile })));

test.for(cases)(
  'values arrive whole, in the types of $engine, from the $profile server',
  async ({ engine, profile }) => {
    const { run, select, file } = await mirrorScene(engine, [kinds], { profile });
    const job = { select: ['*', 'Photo', 'Sizes[3]'] };
    const isSqlite = engine === 'sqlite';
    expect((await run(job)).sync).toMatchObject({ rows: 5, written: 5, failed: new Map() });

    const rows = await select('select * from kinds order by _rowid');
    expect(rows[0]).toEqual({
      _rowid: 1,
      _modid: 0,
      _synced_at: expect.stringMatching(/^\d{4}-\d\d-\d\dT/),
      text: TEXT,
      total_due: 0.1,
      order: '2024-02-29',
      time: '23:59:59.5',
      at: isSqlite ? '2026-02-14T14:30:00Z' : '2026-02-14T14:30:00+00:00',
      sizes: isSqlite ? '[1.5,null,3]' : [1.5, null, 3],
      sizes_3: 3,
      photo: '\\x00ff10',
      margin: null,
      a_drop_table_kinds: '007',
    });
    const typeOf = isSqlite ? 'typeof' : 'pg_typeof';
    const numbers = await select(
      `select cast(total_due as text) as digits, ${typeOf}(total_due) as type, cast(sizes as text) as list from kinds order by _rowid`,
    );
    expect(numbers.map(({ digits }) => digits)).toEqual(['0.1', LONG, '9007199254740993', null, '42']);
    expect(numbers.map(({ type }) => type)).toEqual(
      isSqlite ? ['real', 'text', 'integer', 'null', 'integer'] : Array(5).fill('numeric'),
    );
    expect(numbers[1].list).toContain(LONG);

    expect(rows[4]).toMatchObject({ text: 'NULL', a_drop_table_kinds: '{"a",\\}' });
    expect(rows[3]).toMatchObject({ text: 'a\ufffdb', total_due: null, order: null, time: null, at: null });
    const raw = () => select('select _rowid, column_name, value from _fm_mirror_raw order by column_name');
    expect((await raw()).map(Object.values)).toEqual([
      [4, 'at', '2026-02-14T14:30:00.1234567Z'],
      [4, 'order', '2026-02-30'],
      [4, 'text', '"a\\u0000b"'],
      [4, 'time', '137:00:00'],
      [4, 'total_due', '12 pcs'],
    ]);
    expect(isEqual((await run({ ...job, mode: 'verify' })).report!)).toBe(true);

    file.update('Kinds', 4, { Text: 'ab', 'Total due': 12, Order: null, At: null });
    expect((await run(job)).sync?.raw).toEqual([{ column: 'time', count: 1 }]);
    file.remove('Kinds', 4);
    await run(job);
    expect(await raw()).toEqual([]);
  },
);

// The mirror against two baselines, with the sandbox in a process of its own. docs/performance.md explains each measure.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import Sqlite from 'libsql';
import pg from 'pg';
import { clientFor } from '../../src/cli/connection.ts';
import { runMirror } from '../../src/mirror/run.ts';
import { MirrorTarget } from '../../src/mirror/target.ts';
import { httpsFetch } from '../../src/node/https-fetch.ts';
import type { Engine } from '../../src/sql/connection.ts';
import { engines, postgresFolder, startPostgres } from '../../src/testing/postgres.ts';
import { startCommand } from '../../src/testing/process.ts';
import { adminLogin } from '../../src/testing/relay.ts';
import { startRelayCommand } from '../../src/testing/relay-command.ts';
import { furtherFields, startSandboxProcess } from './sandbox-process.ts';
import { median, RUNS, scaled, timed } from './stage.ts';

type Server = Awaited<ReturnType<typeof startSandboxProcess>>;

const FIELDS = ['id', 'Name', 'Amount', ...furtherFields.map(({ name }) => name)];
const COLUMNS = FIELDS.map((name) => name.toLowerCase().replace(' ', '_'));

let folder: string;
let cluster: Awaited<ReturnType<typeof startPostgres>> | undefined;
let databases = 0;

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  if (postgresFolder) cluster = await startPostgres({ fsync: true });
});
test.afterAll(async () => {
  await cluster?.close();
  rmSync(folder, { recursive: true });
});

const megabytes = (status: string) => Math.round(Number(/VmHWM:\s*(\d+)/.exec(status)![1]) / 1024);

const emptyDatabase = async (engine: Engine) =>
  engine === 'sqlite' ? join(folder, `${++databases}.db`) : cluster!.createDatabase();

/** The least that any reader must do: fetch the fields page by page, and parse each page. */
async function bareRead({ url, certificate }: Server, onPage?: (records: any[]) => Promise<void>) {
  const select = FIELDS.map((name) => encodeURIComponent(`"${name}"`)).join();
  let rows = 0;
  for (let length = 10_000; length === 10_000; rows += length) {
    const reply = await httpsFetch(certificate)(
      `${url}/fmi/odata/v4/Stock/Items?$select=ROWID,ROWMODID,${select}&$top=10000&$skip=${rows}`,
      { headers: { Authorization: `Basic ${btoa('admin:admin')}` } },
    );
    const { value } = JSON.parse(await reply.text());
    await onPage?.(value);
    length = value.length;
  }
  return rows;
}

async function connectPlainly(engine: Engine, address: string) {
  if (engine === 'sqlite') {
    const db = new Sqlite(address);
    const prepare = (text: string) => {
      const statement = db.prepare(text.replaceAll('$', '?'));
      return (values: unknown[]): any => (text.startsWith('select') ? statement.get(values) : statement.run(values));
    };
    return { prepare, close: () => db.close() };
  }
  const client = new pg.Client(address);
  await client.connect();
  const prepare = (text: string) => async (values: unknown[]) =>
    (await client.query({ name: text.slice(0, 20), text, values })).rows[0];
  return { prepare, close: () => client.end() };
}

/** Reads every record and looks it up, with prepared statements in one transaction. It is rolled back for the next side. */
async function usualRun(server: Server, engine: Engine, address: string) {
  const { prepare, close } = await connectPlainly(engine, address);
  const lookUp = prepare('select * from items where _rowid = $1');
  const update = prepare(
    `update items set _modid = $2, ${COLUMNS.map((name, index) => `${name} = $${index + 3}`).join()} where _rowid = $1`,
  );
  let written = 0;
  await prepare('begin')([]);
  await bareRead(server, async (records) => {
    for (const record of records) {
      if (Number((await lookUp([record.ROWID]))._modid) === record.ROWMODID) continue;
      await update([record.ROWID, record.ROWMODID, ...FIELDS.map((name) => record[name])]);
      written += 1;
    }
  });
  await prepare('rollback')([]);
  await close();
  return written;
}

/** What the command does once Node has started, which the baselines do not pay for either. */
async function mirrorRun({ url, certificate }: Server, address: string) {
  const target = new MirrorTarget(address);
  const database = clientFor(new URL(url).host, adminLogin, certificate).database('Stock');
  const { sync } = await runMirror(database, target, { table: 'Items' });
  await target.close();
  return sync!.written;
}

test('mirror: the first fill, and a run after 1% changed', async () => {
  const rows = scaled(100_000);
  const server = await startSandboxProcess(rows, 'wide');
  const measure = (work: () => Promise<number>, count: number) => timed(async () => expect(await work()).toBe(count));
  const results = [];
  try {
    await bareRead(server);
    for (const engine of engines) {
      const runs = new Array<Record<'bare' | 'fill' | 'usual' | 'second', number>>();
      for (let run = 0; run < Math.min(RUNS, 3); run++) {
        const address = await emptyDatabase(engine);
        const bare = await measure(() => bareRead(server), rows);
        const fill = await measure(() => mirrorRun(server, address), rows);
        await server.ask({ change: rows / 100, every: 100 });
        const usual = await measure(() => usualRun(server, engine, address), rows / 100);
        runs.push({ bare, fill, usual, second: await measure(() => mirrorRun(server, address), rows / 100) });
      }
      const [bareMs, fillMs, usualMs, secondMs] = (['bare', 'fill', 'usual', 'second'] as const).map((side) =>
        median(runs.map((each) => each[side])),
      );
      const [fillRatio, quicker] = [+(fillMs / bareMs).toFixed(2), +(usualMs / secondMs).toFixed(1)];
      results.push({ engine, rows, bareMs, fillMs, fillRatio, usualMs, secondMs, quicker });
    }
  } finally {
    server.close();
  }
  console.table(results);
});

/** Makes the command print the most memory that it has held, as Linux counts it. */
const PRINT_PEAK = `import { readFileSync } from 'node:fs';
  process.on('exit', () => console.error(/VmHWM.*/.exec(readFileSync('/proc/self/status', 'utf8'))[0]));`;

test('mirror: the command’s memory at ten times the rows', async () => {
  const rows = scaled(1_000_000);
  const server = await startSandboxProcess(rows, 'wide');
  const env = {
    FM_SERVER: server.url,
    FM_DATABASE: 'Stock',
    FM_USERNAME: 'admin',
    FM_PASSWORD: 'admin',
    NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(PRINT_PEAK)}`,
  };
  const command = async (address: string, written: number) => {
    const startedAt = performance.now();
    const { stdout, stderr } = await startCommand(['mirror', 'Items', '--to', address, '--json'], { env }).finished;
    expect(JSON.parse(stdout).tables).toMatchObject([{ rows, written, problems: [] }]);
    return [Math.round(performance.now() - startedAt), megabytes(stderr)];
  };
  const results = [];
  try {
    for (const engine of engines) {
      const address = await emptyDatabase(engine);
      const [fillMs, fillMb] = await command(address, rows);
      await server.ask({ change: rows / 100, every: 100 });
      const [secondMs, secondMb] = await command(address, rows / 100);
      results.push({ engine, rows, fillMs, fillMb, secondMs, secondMb });
    }
  } finally {
    server.close();
  }
  console.table(results);
});

test('mirror: the first fill through the relay', async () => {
  const rows = scaled(100_000);
  const server = await startSandboxProcess(rows, 'wide');
  const results = [];
  try {
    await bareRead(server);
    for (const engine of engines) {
      const flags = [
        '--no-doorbell',
        '--store',
        await emptyDatabase('sqlite'),
        '--mirror',
        `bench=${await emptyDatabase(engine)}`,
      ];
      const relay = await startRelayCommand(server.url, 'Stock', flags, { cwd: folder });
      const { api, pid } = relay;
      try {
        const bareMs = await timed(() => bareRead(server));
        const fillMs = await timed(async () => {
          await api.create({ key: 'items', table: 'Items', to: { mirror: 'bench', table: 'items' } });
          await expect
            .poll(() => api.get('items'), { timeout: 20 * 60_000, intervals: [250] })
            .toMatchObject({ pending: 0, reading: { filled: true } });
        });
        expect((await api.mirror('items')).rows).toBe(rows);
        const peakMb = megabytes(readFileSync(`/proc/${pid}/status`, 'utf8'));
        results.push({ engine, rows, bareMs, fillMs, fillRatio: +(fillMs / bareMs).toFixed(2), peakMb });
      } finally {
        await relay.interrupt('SIGKILL');
      }
    }
  } finally {
    server.close();
  }
  console.table(results);
});

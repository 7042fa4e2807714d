// Reads and changes SQL databases with programs that share no code with the product.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { engineOf } from '../sql/connection.ts';
import { postgresFolder } from './postgres.ts';

const run = async (program: string, parameters: string[]) =>
  (await promisify(execFile)(program, parameters, { maxBuffer: 2 ** 28 })).stdout;

const PYTHON = `
import json, sqlite3, sys
db = sqlite3.connect(sys.argv[1], isolation_level=None)
db.row_factory = sqlite3.Row
if sys.argv[3] == 'change': db.executescript(sys.argv[2])
else: print(json.dumps([dict(row) for row in db.execute(sys.argv[2])], default=lambda b: '\\\\x' + b.hex()))`;

let pythonPath: Promise<string> | undefined;

async function python(path: string, text: string, mode: string) {
  // The name on the path is often a slow script that picks a version.
  pythonPath ??= run(process.platform === 'win32' ? 'python' : 'python3', ['-c', 'import sys; print(sys.executable)']);
  return run((await pythonPath).trim(), ['-I', '-S', '-c', PYTHON, path, text, mode]);
}

function psql(url: string, text: string) {
  const beside = join(postgresFolder ?? '', 'psql');
  return run(existsSync(beside) ? beside : 'psql', ['-XAtq', '-d', url, '-c', "set timezone = 'UTC'", '-c', text]);
}

/** The rows of a query, by `psql` or Python's `sqlite3`. Bytes come as `\x` and hex. */
export async function selectRows(address: string, query: string): Promise<any[]> {
  return JSON.parse(
    engineOf(address) === 'sqlite'
      ? await python(address, query, 'read')
      : await psql(address, `select coalesce(json_agg(each_row), '[]') from (${query}) as each_row`),
  );
}

export async function changeSql(address: string, statements: string): Promise<void> {
  await (engineOf(address) === 'sqlite' ? python(address, statements, 'change') : psql(address, statements));
}

export async function tableNames(address: string): Promise<string[]> {
  const query =
    engineOf(address) === 'sqlite'
      ? "select name from sqlite_master where type = 'table'"
      : "select tablename as name from pg_tables where schemaname = 'public'";
  return (await selectRows(address, `${query} order by 1`)).map(({ name }) => name);
}

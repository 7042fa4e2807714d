import { onTestFinished } from 'vitest';
import { clientFor } from '../cli/connection.ts';
import { runMirror, type MirrorJob } from '../mirror/run.ts';
import { MirrorTarget } from '../mirror/target.ts';
import type { TableSeed } from '../sandbox/data/model.ts';
import { startSandbox, type SandboxOptions } from '../sandbox/sandbox.ts';
import type { Engine } from '../sql/connection.ts';
import { adminLogin } from './relay.ts';
import { emptyDatabase, itemsTable } from './relay-scene.ts';
import { changeSql, selectRows } from './sql-clients.ts';

/** A sandbox with the file Stock, and an empty SQL database. `run` mirrors the first table. */
export async function mirrorScene(engine: Engine, tables: TableSeed[] = [itemsTable(5)], options: SandboxOptions = {}) {
  const address = await emptyDatabase(engine);
  const sandbox = await startSandbox({ seed: 'bare', files: [{ name: 'Stock', tables }], ...options });
  const target = new MirrorTarget(address);
  onTestFinished(async () => {
    await target.close();
    await sandbox.close();
  });
  const connect = () => clientFor(new URL(sandbox.url).host, adminLogin, sandbox.certificate).database('Stock');
  return {
    sandbox,
    address,
    file: sandbox.file('Stock'),
    run: (job: Partial<MirrorJob> = {}) => runMirror(connect(), target, { table: tables[0]!.name, ...job }),
    select: (query: string) => selectRows(address, query),
    change: (statements: string) => changeSql(address, statements),
  };
}

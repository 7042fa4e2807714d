import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { findPostgres } from '../../.ci/programs.mjs';

export const postgresFolder = findPostgres();

/** Without Postgres its tests are skipped. `npm test` does not allow that in CI. */
export const engines = postgresFolder ? (['sqlite', 'postgres'] as const) : (['sqlite'] as const);

/** A cluster of its own. It listens on a socket in its own folder, and on no port. */
export async function startPostgres({ fsync = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-pg-'));
  // Postgres refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  const data = join(folder, 'data');
  const initFlags = ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'];
  execFileSync(join(postgresFolder!, 'initdb'), initFlags, { ...options, stdio: 'pipe' });
  const flags = ['-D', data, '-k', folder, '-c', 'listen_addresses=', '-c', `fsync=${fsync ? 'on' : 'off'}`];
  const server = spawn(join(postgresFolder!, 'postgres'), flags, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(server, 'exit');
  await new Promise((resolve, reject) => {
    let log = '';
    server.stderr.on(
      'data',
      (text) => (log = (log + text).slice(-2000)).includes('ready to accept') && resolve(undefined),
    );
    void ended.then(() => reject(new Error(`Postgres did not start:\n${log}`)));
  });
  const urlOf = (name: string) => `postgres://postgres@localhost/${name}?host=${folder}`;
  let count = 0;
  return {
    /** Gives the URL of a new, empty database. */
    async createDatabase() {
      const name = `test_${++count}`;
      await queryPostgres(urlOf('postgres'), `create database ${name}`);
      return urlOf(name);
    },
    async close() {
      server.kill('SIGQUIT');
      await ended;
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

export async function queryPostgres(url: string, text: string) {
  const client = new pg.Client(url);
  await client.connect();
  return client
    .query(text)
    .then(({ rows }) => rows)
    .finally(() => client.end());
}

/** A way to the database over loopback, which can be cut. */
export async function startCuttableLink(url: string) {
  const { pathname, searchParams } = new URL(url);
  const sockets = new Set<Socket>();
  let isCut = false;
  const server = createServer((near) => {
    if (isCut) return void near.resetAndDestroy();
    const far = connect(join(searchParams.get('host')!, '.s.PGSQL.5432'));
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from);
      from
        .on('error', () => undefined)
        .on('close', () => sockets.delete(from) && to.destroy())
        .pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  const setCut = (cut: boolean) => {
    isCut = cut;
    if (cut) for (const socket of sockets) socket.destroy();
  };
  return {
    url: `postgres://postgres@127.0.0.1:${typeof address === 'object' && address?.port}${pathname}`,
    setCut,
    close: () => {
      setCut(true);
      server.close();
    },
  };
}

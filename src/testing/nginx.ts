import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { root } from '../../.ci/commands.mjs';
import { findNginx } from '../../.ci/programs.mjs';
import { freePort } from './http.ts';
import { makeCertificate } from './upstream.ts';

/** In CI nothing is skipped: a missing nginx fails the tests. */
export const skipNginx = !findNginx() && !process.env.CI;

interface Options {
  server: string;
  webRoot: string;
  ca?: string;
  limits?: { silenceMs?: number };
  /** Directives of a site that the snippet is added to, in place of the shipped site's own. */
  existingSite?: string;
}

/** Runs the shipped site on loopback, with only the edits that the deployment guide asks for. */
export async function startNginx({ server, webRoot, ca, limits, existingSite }: Options) {
  const program = findNginx();
  if (!program) throw new Error('nginx was not found. Install it, or set NGINX_PATH to it.');
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-nginx-'));
  const write = (name: string, text: string) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const edit = (name: string, from: string, to: string) => {
    const text = readFileSync(join(folder, 'fmwebhooks', name), 'utf8');
    if (!text.includes(from)) throw new Error(`nginx/${name} does not hold "${from}".`);
    write(join('fmwebhooks', name), text.replaceAll(from, to));
  };

  cpSync(join(root, 'nginx'), join(folder, 'fmwebhooks'), { recursive: true });
  cpSync(webRoot, join(folder, 'www', 'fmwebhooks'), { recursive: true });
  mkdirSync(join(folder, 'logs'));
  const port = await freePort();
  const { key, cert } = await makeCertificate();
  edit('filemaker-server.conf', 'fms.example.com:443', server);
  edit('site.conf', 'listen 443', `listen 127.0.0.1:${port}`);
  edit('site.conf', '/etc/ssl/certs/fmwebhooks.pem', write('site.pem', cert));
  edit('site.conf', '/etc/ssl/private/fmwebhooks.key', write('site.key', key));
  edit('locations.conf', 'root /var/www', `root ${join(folder, 'www')}`);
  if (existingSite) edit('site.conf', 'access_log off;', existingSite);
  if (ca) {
    edit('proxy.conf', 'proxy_ssl_verify off;', '');
    edit('proxy.conf', '#proxy_ssl_', 'proxy_ssl_');
    edit('proxy.conf', '/etc/ssl/certs/ca-certificates.crt', write('ca.pem', ca));
  }
  if (limits?.silenceMs) edit('proxy.conf', 'proxy_read_timeout 3600s', `proxy_read_timeout ${limits.silenceMs}ms`);

  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const config = write(
    'nginx.conf',
    `daemon off; master_process off; pid nginx.pid; error_log logs/error.log; events {}
     http { ${temporary.join(' ')} access_log logs/access.log; include fmwebhooks/site.conf; }`,
  );
  const logs = () => ['error', 'access'].map((name) => readFileSync(join(folder, `logs/${name}.log`), { flag: 'a+' }));
  const nginx = spawn(program, ['-p', folder, '-c', config], { stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(nginx, 'exit');
  // nginx writes this file once it listens.
  while (!existsSync(join(folder, 'nginx.pid'))) {
    if (nginx.exitCode !== null) throw new Error(`nginx did not start: ${logs().join('')}`);
    await setTimeout(20);
  }

  return {
    url: `https://127.0.0.1:${port}/fmwebhooks/`,
    logs: () => logs().join(''),
    async close() {
      nginx.kill('SIGKILL');
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}

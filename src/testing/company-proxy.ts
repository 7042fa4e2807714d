import { createServer, request as httpRequest, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { type Duplex, pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';
import { listen, stop } from '../node/listen.ts';

/**
 * A company proxy on loopback, closed when the test ends. It reaches only `hosts`, which maps a made-up `name:port` to
 * a loopback port. With `login` it demands that login; with `silent` it never answers a CONNECT.
 */
export async function startCompanyProxy(hosts: Record<string, number | string>, { login = '', silent = false } = {}) {
  /** Each request, as `CONNECT name:port` or `POST http://…`. */
  const seen: string[] = [];
  const tunnels = new Set<Duplex>();
  const refusalOf = (request: IncomingMessage, target: string) => {
    seen.push(`${request.method} ${request.url}`);
    if (login && request.headers['proxy-authorization'] !== `Basic ${Buffer.from(login).toString('base64')}`)
      return 407;
    return target in hosts ? undefined : 403;
  };

  const server = createServer((request, response) => {
    const { hostname, port, pathname, search } = new URL(request.url!);
    const target = `${hostname}:${port || 80}`;
    const refusal = refusalOf(request, target);
    if (refusal) return void response.writeHead(refusal).end();
    const { method, headers } = request;
    const options = { host: '127.0.0.1', port: hosts[target], path: pathname + search, method, headers };
    request.pipe(httpRequest(options, (reply) => reply.pipe(response.writeHead(reply.statusCode!, reply.headers))));
  });
  server.on('connect', (request, client) => {
    tunnels.add(client.on('error', () => {}).once('close', () => tunnels.delete(client)));
    const refusal = refusalOf(request, request.url!);
    if (silent) return void client.resume().once('end', () => client.destroy());
    if (refusal) return void client.end(`HTTP/1.1 ${refusal} No\r\n\r\n`);
    client.write('HTTP/1.1 200 Connection established\r\n\r\n');
    pipeline(client, connect(Number(hosts[request.url!]), '127.0.0.1'), client, () => {});
  });

  const host = `127.0.0.1:${await listen(server, '127.0.0.1', 0)}`;
  onTestFinished(() => {
    for (const tunnel of tunnels) tunnel.destroy();
    return stop(server);
  });
  return { host, url: `http://${host}`, seen, tunnels };
}

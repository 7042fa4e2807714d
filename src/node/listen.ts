import { once } from 'node:events';
import type { Server } from 'node:http';
import { isIPv6 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

/** Puts a failure to listen in plain words; any other error comes back as it is. */
export function explainListenError(error: unknown, host: string, port: number): unknown {
  if (!(error instanceof Error && 'code' in error && 'syscall' in error)) return error;
  if (error.syscall !== 'listen' && error.syscall !== 'getaddrinfo') return error;
  switch (error.code) {
    case 'EADDRINUSE':
      return new Error(`Port ${port} is already in use. Stop what is using it, or choose another port.`);
    case 'EACCES':
      return new Error(`This user may not listen on port ${port}. Choose a port above 1023.`);
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return new Error(`Cannot listen on ${host}: it is not an address of this machine.`);
    default:
      return error;
  }
}

/** Resolves to the port, which the system picks when asked for 0. */
export async function listen(server: Server, host: string, port: number): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw explainListenError(error, host, port);
  }
  const address = server.address();
  return typeof address === 'object' && address ? address.port : port;
}

export async function stop(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  server.closeAllConnections();
  await closed;
}

export function isEveryAddress(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

export function httpOrigin(host: string, port: number): string {
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** `0.0.0.0` is somewhere to listen, but nowhere that FileMaker Server can send to. */
export function reachableName(host: string): string {
  if (!isEveryAddress(host)) return host;
  const addresses = Object.values(networkInterfaces()).flat();
  return addresses.find((each) => each?.family === 'IPv4' && !each.internal)?.address ?? hostname();
}

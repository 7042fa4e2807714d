import { BlockList, isIP } from 'node:net';
import { isLoopback } from './loopback.ts';

/** The company proxy is set wrongly, cannot be reached, or refused. The message never holds its login. */
export class OutboundProxyError extends Error {
  override readonly name = 'OutboundProxyError';
  readonly code = 'EPROXY';
}

/** The host of a URL as sockets and certificates write it: no brackets and no final dot. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|[\].]$/g, '');
}

export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === 'https:' ? 443 : 80);
}

function isInSubnet(host: string, network: string, prefixLength?: string): boolean {
  const family = isIP(network);
  const bits = family === 6 ? 128 : 32;
  if (isIP(host) !== family || !(Number(prefixLength ?? bits) <= bits)) return false;
  const type = family === 6 ? 'ipv6' : 'ipv4';
  const subnet = new BlockList();
  subnet.addSubnet(network, Number(prefixLength ?? bits), type);
  return subnet.check(host, type);
}

/** An entry is `*`, a name (which covers its subdomains), an address or a CIDR range. A name or address may have a port. */
function matchesNoProxyEntry(url: URL, entry: string): boolean {
  if (entry === '*') return true;
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(entry) ?? [];
  if (port !== undefined && Number(port) !== portOf(url)) return false;
  const [, name = '', prefixLength] = /^(.*?)(?:\/(\d+))?$/.exec(bracketed ?? plain ?? entry) ?? [];
  const host = hostOf(url);
  if (isIP(name)) return isInSubnet(host, name, prefixLength);
  // Windows writes ranges as 10.1.*
  if (/^(\d+\.)+\*$/.test(name)) return isIP(host) === 4 && host.startsWith(name.slice(0, -1));
  const domain = name.replace(/^\*?\.|\.$/g, '');
  return !isIP(host) && (host === domain || host.endsWith(`.${domain}`));
}

function isThisMachine(host: string): boolean {
  return isLoopback(host) || host.endsWith('.localhost') || host === '0.0.0.0' || host === '::';
}

/** The proxy that `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` choose for a URL. As in curl, the lower-case name wins. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv = process.env): URL | undefined {
  const read = (name: string): string => env[name.toLowerCase()]?.trim() || env[name]?.trim() || '';
  const name = url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const text = read(name);
  if (text === '' || isThisMachine(hostOf(url))) return undefined;
  const exceptions = read('NO_PROXY')
    .toLowerCase()
    .split(/[\s,;]+/);
  if (exceptions.some((entry) => entry !== '' && matchesNoProxyEntry(url, entry))) return undefined;

  const proxy = URL.parse(text.includes('://') ? text : `http://${text}`);
  // A path means that an unencoded character in the password cut the address short.
  if (proxy && /^https?:$/.test(proxy.protocol) && proxy.pathname + proxy.search + proxy.hash === '/') return proxy;
  throw new OutboundProxyError(
    `${name} must look like http://proxy.example.com:8080 or http://account:password@proxy.example.com:8080. ` +
      'Percent-encode any / ? or # in the password. SOCKS proxies and PAC files are not supported.',
  );
}

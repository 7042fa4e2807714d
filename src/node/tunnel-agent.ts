import { type ClientRequest, type ClientRequestArgs, request as httpRequest } from 'node:http';
import { Agent, type AgentOptions, request as httpsRequest } from 'node:https';
import { isIPv6, type Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { connect, type ConnectionOptions, type TLSSocket } from 'node:tls';
import { decodeLeniently } from '../filemaker/address.ts';
import { basicToken } from '../filemaker/credentials.ts';
import { hostOf, OutboundProxyError, portOf } from './proxy-settings.ts';

function sendConnect(proxy: URL, target: string): ClientRequest {
  const login = `${decodeLeniently(proxy.username)}:${decodeLeniently(proxy.password)}`;
  const authorization = `Basic ${basicToken(login)}`;
  const request = (proxy.protocol === 'https:' ? httpsRequest : httpRequest)({
    host: hostOf(proxy),
    port: portOf(proxy),
    // Otherwise Node would check an https proxy's certificate against the Host header.
    servername: /^[\d.]+$|:/.test(hostOf(proxy)) ? '' : hostOf(proxy),
    method: 'CONNECT',
    path: target,
    headers: { host: target, ...(login !== ':' && { 'proxy-authorization': authorization }) },
    agent: false,
  });
  return request.end();
}

function describeRefusal(proxy: URL, target: string, status: number | undefined): string {
  if (status !== 407) {
    return `The proxy ${proxy.host} did not connect to ${target} (status ${status}). If that host is on your own network, add it to NO_PROXY.`;
  }
  const cause = proxy.username ? 'refused the login' : 'needs a login';
  return `The proxy ${proxy.host} ${cause} (status 407). Put it in HTTPS_PROXY, as http://account:password@${proxy.host}.`;
}

/**
 * Reaches HTTPS servers through a proxy's CONNECT tunnel. The https-proxy-agent library does not fit: it passes off the
 * proxy's refusal as the server's reply, and a request cannot time out or be cancelled while the proxy is silent.
 */
export class TunnelAgent extends Agent {
  readonly #proxy: URL;

  constructor(proxy: URL, options: AgentOptions) {
    super(options);
    this.#proxy = proxy;
  }

  /** Returns the TLS socket at once, over a stream that starts to flow when the tunnel opens. */
  override createConnection(options: ClientRequestArgs): TLSSocket {
    const proxy = this.#proxy;
    const host = options.host ?? '';
    const target = `${isIPv6(host) ? `[${host}]` : host}:${options.port}`;
    const request = sendConnect(proxy, target);
    let tunnel: Socket | undefined;
    const stream = new Duplex({
      read: () => void tunnel?.resume(),
      write(chunk: Buffer, _, done) {
        if (tunnel) tunnel.write(chunk, () => done());
        else done();
      },
      final(done) {
        if (tunnel) tunnel.end(() => done());
        else done();
      },
    });
    // Holds the TLS handshake back until the tunnel is open.
    stream.cork();
    const { ca, rejectUnauthorized, allowPartialTrustChain } = this.options;
    const servername = 'servername' in options && typeof options.servername === 'string' ? options.servername : '';
    const trust: ConnectionOptions = { ca, rejectUnauthorized, allowPartialTrustChain };
    const secure = connect({ ...trust, host, servername, socket: stream });

    request.on('error', (error: NodeJS.ErrnoException) => {
      const message = `The proxy ${proxy.host} (HTTPS_PROXY) cannot be reached: ${error.message || error.code}.`;
      secure.destroy(new OutboundProxyError(message));
    });
    request.once('connect', ({ statusCode = 0 }, socket) => {
      tunnel = socket.on('error', (error) => secure.destroy(error));
      if (statusCode < 200 || statusCode > 299) {
        secure.destroy(new OutboundProxyError(describeRefusal(proxy, target, statusCode)));
        return;
      }
      socket.on('data', (chunk) => stream.push(chunk) || socket.pause()).once('end', () => stream.push(null));
      stream.uncork();
    });
    secure.once('close', () => {
      request.destroy();
      tunnel?.destroy();
    });
    // The agent unrefs an idle connection, so that it does not keep the process alive.
    secure.ref = () => (tunnel?.ref(), secure);
    secure.unref = () => (tunnel?.unref(), secure);
    return secure;
  }
}

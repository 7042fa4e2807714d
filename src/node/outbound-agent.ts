import { Agent } from 'node:http';
import { Agent as HttpsAgent, type AgentOptions } from 'node:https';
import { HttpProxyAgent } from 'http-proxy-agent';
import { decodeLeniently } from '../filemaker/address.ts';
import { proxyFor } from './proxy-settings.ts';
import { TunnelAgent } from './tunnel-agent.ts';

export interface OutboundOptions {
  /** Trust only these certificates (PEM): an authority's, an intermediate's or the server's own. */
  ca?: string;
  /** Without `ca`, accept any certificate instead of those that Node trusts. */
  acceptAnyCertificate?: boolean;
  /** On by default. Turn it off for a request that cannot be repeated: a kept connection can close just as it is used. */
  keepAlive?: boolean;
  /** Where the proxy settings are read from. */
  env?: NodeJS.ProcessEnv;
}

/** Well before the five seconds after which Apache and Node drop an idle connection. */
const IDLE_MS = 2000;

const agents = new Map<string, Agent>();

function createAgent(isSecure: boolean, proxy: URL | undefined, options: AgentOptions): Agent {
  if (isSecure) return proxy ? new TunnelAgent(proxy, options) : new HttpsAgent(options);
  const { keepAlive, timeout } = options;
  if (!proxy) return new Agent({ keepAlive, timeout });
  // Most proxies allow CONNECT only to port 443, so a plain request is handed to the proxy whole.
  const withEncodedLogin = new URL(proxy);
  withEncodedLogin.username = encodeURIComponent(decodeLeniently(proxy.username));
  withEncodedLogin.password = encodeURIComponent(decodeLeniently(proxy.password));
  return new HttpProxyAgent(withEncodedLogin, { keepAlive, timeout });
}

/**
 * The agent for a request to `url`, with the company proxy and the certificate trust settled. Agents are shared, so do
 * not destroy one; idle connections close by themselves. Throws an `OutboundProxyError` if the proxy setting is unusable.
 */
export function agentFor(url: URL, options: OutboundOptions = {}): Agent {
  const { ca, acceptAnyCertificate = false, keepAlive = true, env } = options;
  const proxy = proxyFor(url, env);
  const key = JSON.stringify([url.protocol, proxy, ca, acceptAnyCertificate, keepAlive]);
  // Without a partial chain, OpenSSL trusts a certificate only if it is self-signed.
  const trust =
    ca === undefined
      ? { rejectUnauthorized: !acceptAnyCertificate }
      : { ca, rejectUnauthorized: true, allowPartialTrustChain: true };
  const agent =
    agents.get(key) ??
    createAgent(url.protocol === 'https:', proxy, { ...trust, keepAlive, ...(keepAlive && { timeout: IDLE_MS }) });
  agents.set(key, agent);
  return agent;
}

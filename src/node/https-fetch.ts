import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { FileMakerError } from '../filemaker/errors.ts';
import type { Connection } from '../filemaker/transport.ts';
import { certificateProblem } from './certificate-problem.ts';
import { agentFor, type OutboundOptions } from './outbound-agent.ts';
import { OutboundProxyError } from './proxy-settings.ts';

function explain(error: Error): never {
  if (error instanceof OutboundProxyError) {
    throw new FileMakerError('unreachable', { advice: error.message, cause: error });
  }
  const detail = certificateProblem(error);
  throw detail ? new FileMakerError('certificate', { detail }) : error;
}

function send(
  url: string,
  { method = 'GET', headers, body, signal }: RequestInit,
  trust: OutboundOptions,
): Promise<Response> {
  return new Promise<Response>((resolve, reject) => {
    const target = new URL(url);
    const agent = agentFor(target, { ...trust, keepAlive: method === 'GET' });
    const sent = new Headers(headers);
    // Node does not set the length of a DELETE's body by itself.
    if (typeof body === 'string') sent.set('Content-Length', String(Buffer.byteLength(body)));
    const options = { agent, method, headers: Object.fromEntries(sent), signal: signal ?? undefined };
    const request = target.protocol === 'http:' ? httpRequest : httpsRequest;
    request(url, options, (reply) => resolve(toResponse(reply)))
      .on('error', reject)
      .end(typeof body === 'string' ? body : undefined);
  });
}

/**
 * A `fetch` for FileMaker Server. Node's own cannot be given a certificate, and ignores HTTPS_PROXY. Without `ca`, any
 * certificate is accepted, because FileMaker's default one is not signed by a public authority.
 */
export function httpsFetch(ca?: string): NonNullable<Connection['fetch']> {
  return (url, init) => send(url, init, { ca, acceptAnyCertificate: true }).catch(explain);
}

/** A `fetch` for a relay, over HTTP or HTTPS. Its certificate must be one that Node trusts. */
export function relayFetch(url: string, init: RequestInit): Promise<Response> {
  return send(url, init, {}).catch((error: Error) => {
    const detail = certificateProblem(error);
    if (!detail) throw error;
    throw new FileMakerError('certificate', {
      message: 'The relay’s certificate was refused.',
      advice: 'For a private authority, name its certificate in NODE_EXTRA_CA_CERTS.',
      detail,
    });
  });
}

function toResponse(reply: IncomingMessage): Response {
  const status = Math.min(Math.max(reply.statusCode ?? 502, 200), 599);
  if ([204, 205, 304].includes(status)) {
    reply.resume();
    return new Response(null, { status });
  }
  const chunks: AsyncIterator<Uint8Array, undefined> = reply[Symbol.asyncIterator]();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel() {
      reply.destroy();
    },
  });
  return new Response(body, { status });
}

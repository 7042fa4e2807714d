import type { IncomingMessage } from 'node:http';
import { Agent, request } from 'node:https';
import { FileMakerError } from '../filemaker/errors.ts';
import type { Connection } from '../filemaker/transport.ts';

const CERTIFICATE_FAULT = /CERT|SELF_SIGNED|UNABLE_TO_(?:GET|VERIFY)/;

/** Node's own `fetch` cannot be told about a certificate. Without `ca`, any is accepted, as FileMaker's default is self-signed. */
export function httpsFetch(ca?: string): NonNullable<Connection['fetch']> {
  const agent = new Agent(ca === undefined ? { rejectUnauthorized: false } : { ca });
  return (url, { method, headers, body, signal }) =>
    new Promise((resolve, reject) => {
      const sent = new Headers(headers);
      // Node frames no body of a DELETE by itself.
      if (typeof body === 'string') sent.set('Content-Length', String(Buffer.byteLength(body)));
      const options = { agent, method, headers: Object.fromEntries(sent), signal: signal ?? undefined };
      request(url, options, (reply) => resolve(toResponse(reply)))
        .on('error', (error: NodeJS.ErrnoException) =>
          reject(
            CERTIFICATE_FAULT.test(error.code ?? '')
              ? new FileMakerError('certificate', { detail: error.message })
              : error,
          ),
        )
        .end(typeof body === 'string' ? body : undefined);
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

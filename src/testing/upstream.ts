import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { createServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { TLSSocket } from 'node:tls';
import { generate } from 'selfsigned';
import { maxHeaderSize } from '../server/backend.ts';
import { listen, stop } from '../node/listen.ts';

export async function makeCertificate(name = 'localhost') {
  const { private: key, cert } = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: name }] }],
  });
  return { key, cert };
}

/** A server's certificate with the authority that issued it. */
export async function issueCertificate(name: string, validity: { notBeforeDate?: Date; notAfterDate?: Date } = {}) {
  const kind = { keyType: 'ec', algorithm: 'sha256' } as const;
  const authority = await generate([{ name: 'commonName', value: 'Test authority' }], {
    ...kind,
    extensions: [{ name: 'basicConstraints', cA: true }],
  });
  const { private: key, cert } = await generate([{ name: 'commonName', value: name }], {
    ...kind,
    ...validity,
    ca: { key: authority.private, cert: authority.cert },
    extensions: [{ name: 'subjectAltName', altNames: [{ type: 2, value: name }] }],
  });
  return { key, cert, authority: authority.cert };
}

interface Seen {
  method?: string;
  url?: string;
  headers: IncomingHttpHeaders;
  body: string;
  servername: unknown;
}

const answerOk = (response: ServerResponse): unknown => response.end('ok');

/** An HTTPS server for `localhost` that records what a proxy sends it, and answers as the test says. */
export async function startUpstream(certificate?: { key: string; cert: string }) {
  const { key, cert } = certificate ?? (await makeCertificate());
  const seen: Seen[] = [];
  let answer = answerOk;
  const server = createServer({ key, cert, maxHeaderSize }, (request, response) => {
    const { method, url, headers, socket } = request;
    void buffer(request).then((body) => {
      const servername = socket instanceof TLSSocket && socket.servername;
      seen.push({ method, url, headers, body: body.toString(), servername });
      answer(response);
    });
  });
  return {
    server: `localhost:${await listen(server, '127.0.0.1', 0)}`,
    cert,
    seen,
    answer(next: typeof answer) {
      answer = next;
    },
    reset() {
      seen.length = 0;
      answer = answerOk;
    },
    close: () => stop(server),
  };
}

import type { IncomingHttpHeaders } from 'node:http';
import { request } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { startSandbox, type SandboxOptions } from '../sandbox/sandbox.ts';
import { startReceiver } from './receiver.ts';

export const basic = (account: string, password: string, charset: BufferEncoding = 'utf8') => ({
  Authorization: `Basic ${Buffer.from(`${account}:${password}`, charset).toString('base64')}`,
});

type RawReply = { status: number; headers: IncomingHttpHeaders; bytes: Buffer; text: string; json: any };

/** A sandbox for one test, reached by raw HTTPS: none of the product's client stands between it and the assertions. */
export async function rawSandbox(options: SandboxOptions = {}) {
  const sandbox = await startSandbox({ seed: 'bare', retryMs: 10, ...options });
  onTestFinished(sandbox.close);

  /** The path goes out as given, under the OData root unless it starts with a slash. */
  const send = (method: string, path: string, body?: unknown, headers = {}) =>
    new Promise<RawReply>((resolve, reject) => {
      const target = {
        method,
        path: path.startsWith('/') ? path : `/fmi/odata/v4/${path}`,
        headers: { ...basic('admin', 'admin'), ...headers },
        ca: sandbox.certificate,
      };
      request(sandbox.url, target, (response) => {
        buffer(response).then((bytes) => {
          const text = bytes.toString();
          resolve({
            status: response.statusCode!,
            headers: response.headers,
            bytes,
            text,
            get json() {
              return JSON.parse(text);
            },
          });
        }, reject);
      })
        .on('error', reject)
        .end(typeof body === 'object' ? JSON.stringify(body) : body);
    });

  return {
    sandbox,
    shop: sandbox.file('Shop'),
    send,
    /** Spaces and non-ASCII letters are encoded; everything else stays as written. */
    get: (path: string, headers = {}) =>
      send('GET', path.replaceAll(/ |\P{ASCII}/gu, encodeURIComponent), undefined, headers),
    post: (path: string, body?: unknown, headers = {}) => send('POST', path, body, headers),
  };
}

/** The same, with a receiver and a webhook on Orders that delivers to it. */
export async function hookedSandbox(webhook = {}, options: SandboxOptions = {}) {
  const receiver = await startReceiver();
  onTestFinished(receiver.close);
  const raw = await rawSandbox(options);
  const body = { webhook: `${receiver.url}/hook`, tableName: 'Orders', select: '"Number"', ...webhook };
  await raw.post('Shop/Webhook.Add', body);
  return {
    ...raw,
    receiver,
    body,
    queue: () => raw.shop.webhooks()[0]!.queue,
    numbers: () => receiver.deliveries.flatMap((delivery) => delivery.body.value.map((record) => record.Number)),
  };
}

/** A reply's status and FileMaker's error code. */
export const outcome = ({ status, json }: RawReply) => [status, json.error?.code];

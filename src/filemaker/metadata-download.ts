import { FileMakerError } from './errors.ts';
import { errorInReply } from './reply.ts';
import type { Schema } from './schema.ts';
import { readReply, type Call, type Transport } from './transport.ts';
import { encodeSegment } from './url.ts';

/** The page passes one that runs in a worker. */
export type SchemaParser = (chunks: AsyncIterable<Uint8Array<ArrayBuffer>>) => Promise<Schema>;

type ChunkReader = Pick<ReadableStreamDefaultReader<Uint8Array<ArrayBuffer>>, 'read' | 'cancel'>;

const HEAD_BYTES = 4096;
const CHUNK_BYTES = 128 * 1024;

function metadataCall(database: string, table?: string): Call {
  return {
    path: `/${encodeSegment(database)}/$metadata${table === undefined ? '' : `%23${encodeSegment(table)}`}`,
    database,
    // The JSON form cannot tell a name that starts with @ from an annotation.
    headers: { Accept: 'application/xml' },
    slow: true,
  };
}

/** Left to itself, a browser hands over megabytes at a time, and copying them holds up the page. */
function smallChunkReader(body: ReadableStream<Uint8Array<ArrayBuffer>>): ChunkReader {
  try {
    const reader = body.getReader({ mode: 'byob' });
    let buffer = new ArrayBuffer(CHUNK_BYTES);
    return {
      async read() {
        const { done, value } = await reader.read(new Uint8Array(buffer));
        // A read takes the buffer away, and hands it back under the chunk. So does a read at the end of the stream.
        if (value) buffer = value.buffer;
        return done ? { done, value: undefined } : { done, value: value.slice() };
      },
      cancel: () => reader.cancel(),
    };
  } catch {
    // Only a byte stream lets its reader choose the size, and not every browser's reply is one.
    return body.getReader();
  }
}

/** Reads enough of the reply to tell a schema from an error, then hands over that head and all the bytes. */
async function open<T>(
  response: Response,
  consume: (head: string, chunks: AsyncIterable<Uint8Array<ArrayBuffer>>) => Promise<T>,
): Promise<T> {
  const notSchema = (): FileMakerError =>
    new FileMakerError('bad-reply', { detail: 'The reply is not a $metadata document.' });
  if (!response.ok || !response.body) throw errorInReply(await readReply(response)) ?? notSchema();
  const reader = smallChunkReader(response.body);
  const first: Uint8Array<ArrayBuffer>[] = [];
  const decoder = new TextDecoder();
  let head = '';
  try {
    while (head.length < HEAD_BYTES) {
      const { done, value } = await reader.read();
      if (done) break;
      first.push(value);
      head += decoder.decode(value.subarray(0, HEAD_BYTES), { stream: true });
    }
    if (!/<(?:\w+:)?Edmx[\s>]/.test(head)) throw errorInReply({ status: response.status, text: head }) ?? notSchema();
    async function* chunks(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
      yield* first;
      for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
    }
    return await consume(head, chunks());
  } finally {
    // Cancelling a broken stream rejects with the failure that is already on its way up.
    await reader.cancel().catch(() => undefined);
  }
}

export function downloadSchema(
  transport: Transport,
  parse: SchemaParser,
  database: string,
  table?: string,
): Promise<Schema> {
  return transport.send(metadataCall(database, table), (response) => open(response, (_, chunks) => parse(chunks)));
}

/** Stops after the head of the document, where the version stands. */
export function readServerVersion(
  transport: Transport,
  database: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  return transport.send({ ...metadataCall(database), signal }, (response) =>
    open(response, async (head) => /ServerVersion"\s+String="\D*([\d.]+)/.exec(head)?.[1]),
  );
}

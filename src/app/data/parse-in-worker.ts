import { FileMakerError } from '../../filemaker/errors.ts';
import type { Schema, Table } from '../../filemaker/schema.ts';
import { nextTask } from './next-task.ts';
import type { FromWorker, ToWorker } from './schema.worker.ts';

let worker: Worker | undefined;

export async function parseInWorker(chunks: AsyncIterable<Uint8Array<ArrayBuffer>>): Promise<Schema> {
  const own = (worker ??= new Worker(new URL('./schema.worker.ts', import.meta.url), { type: 'module' }));
  const { port1: port, port2 } = new MessageChannel();
  const post = (message: ToWorker, transfer: ArrayBuffer[] = []): void => port.postMessage(message, transfer);
  const listening = new AbortController();
  const tables: Table[] = [];

  const result = new Promise<Schema | FileMakerError>((resolve) => {
    const onError = (): void => {
      worker = undefined;
      resolve(
        new FileMakerError('unexpected', { message: 'The schema reader did not load.', advice: 'Reload the page.' }),
      );
    };
    own.addEventListener('error', onError, { signal: listening.signal });
    port.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
      if ('message' in data) return resolve(new FileMakerError('bad-reply', data));
      for (const table of data.tables) tables.push(table);
      if (data.isLast) resolve({ version: data.version, scripts: data.scripts, tables });
      else post('more');
    };
  });

  try {
    own.postMessage(null, [port2]);
    for await (const chunk of chunks) {
      // Handing a chunk over spares a copy, but takes its whole buffer away from any other chunk that shares it.
      post(chunk, chunk.byteLength === chunk.buffer.byteLength ? [chunk.buffer] : []);
      // What has already arrived would else be read in one task.
      await nextTask();
    }
    post('end');
    const schema = await result;
    if (schema instanceof FileMakerError) throw schema;
    return schema;
  } finally {
    listening.abort();
    port.close();
  }
}

import { toFileMakerError } from '../../filemaker/errors.ts';
import { MetadataReader } from '../../filemaker/metadata/parse.ts';
import type { Schema, Table } from '../../filemaker/schema.ts';

/** The page sends bytes, then `end`, then `more` for each further batch of tables. */
export type ToWorker = Uint8Array | 'end' | 'more';
export type FromWorker = (Schema & { isLast: boolean }) | { message: string; detail: string | undefined };

/** The page has to unpack each batch, and must not be kept busy for long. */
const BATCH_FIELDS = 1500;

function serve(port: MessagePort): void {
  const reader = new MetadataReader();
  const decoder = new TextDecoder();
  let schema: Schema | undefined;
  const post = (message: FromWorker): void => port.postMessage(message);

  port.onmessage = ({ data }: MessageEvent<ToWorker>): void => {
    try {
      if (typeof data !== 'string') return reader.write(decoder.decode(data, { stream: true }));
      schema ??= reader.end();
      const tables: Table[] = [];
      for (let size = 0; size < BATCH_FIELDS;) {
        const table = schema.tables.shift();
        if (!table) break;
        tables.push(table);
        size += table.fields.length + 1;
      }
      post({ ...schema, tables, isLast: schema.tables.length === 0 });
    } catch (error) {
      const { message, detail } = toFileMakerError(error);
      post({ message, detail });
    }
  };
}

// Each document has a channel of its own.
addEventListener('message', ({ ports }) => ports.forEach(serve));

import { expect, test } from 'vitest';
import { downloadSchema } from './metadata-download.ts';
import { Transport } from './transport.ts';

const document = `<edmx:Edmx>${Array.from({ length: 200_000 }, (_, count) => count).join()}</edmx:Edmx>`;

async function chunksOf(body: BodyInit) {
  const transport = new Transport({
    credentials: () => ({ mode: 'account', account: 'admin', password: 'admin' }),
    fetch: async () => new Response(body),
  });
  const chunks: Uint8Array[] = [];
  const collect = async (all: AsyncIterable<Uint8Array>) => {
    for await (const chunk of all) chunks.push(chunk);
    return { version: undefined, scripts: [], tables: [] };
  };
  await downloadSchema(transport, collect, 'Shop');
  return chunks;
}

test('a byte stream reaches the parser in small chunks, and none is lost', async () => {
  const chunks = await chunksOf(document);
  expect(Buffer.concat(chunks).toString()).toBe(document);
  expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThanOrEqual(128 * 1024);
});

test('any other stream reaches the parser in its own chunks', async () => {
  const stream = new ReadableStream({
    start(controller) {
      controller.enqueue(new TextEncoder().encode(document));
      controller.close();
    },
  });
  expect((await chunksOf(stream)).map((chunk) => Buffer.from(chunk).toString())).toEqual([document]);
});

test('a document that ends within its head is read too', async () => {
  expect(Buffer.concat(await chunksOf('<edmx:Edmx></edmx:Edmx>')).toString()).toBe('<edmx:Edmx></edmx:Edmx>');
});

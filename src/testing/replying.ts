import { Client } from '../filemaker/client.ts';
import { parseMetadataStream } from '../filemaker/metadata/parse.ts';
import type { Connection } from '../filemaker/transport.ts';

/** A client whose every request is answered by `answer`, for replies that the sandbox does not give. */
export function replying(answer: (url: string, init: RequestInit) => unknown, overrides: Partial<Connection> = {}) {
  const calls: { url: string; init: RequestInit }[] = [];
  const credentials = { mode: 'account', account: 'a', password: 'b' } as const;
  const client = new Client(
    {
      credentials: () => credentials,
      retryDelaysMs: [0, 0],
      fetch: async (url, init) => {
        calls.push({ url, init });
        const reply = await answer(url, init);
        return reply instanceof Response ? reply : Response.json(reply);
      },
      ...overrides,
    },
    parseMetadataStream,
  );
  return { client, calls, database: client.database('Shop') };
}

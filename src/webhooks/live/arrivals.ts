import * as z from 'zod';
import { FileMakerError } from '../../filemaker/errors.ts';
import { parseJson } from '../../filemaker/json.ts';
import type { InboxReader } from '../inbox/test-in-inbox.ts';
import type { Delivery, InboxState } from '../server-api/local-api.ts';

export type PayloadRecord = Record<string, unknown>;

export interface Arrival {
  /** In milliseconds, by the inbox's clock. */
  at: number;
  /** Undefined where the body is not a FileMaker payload. */
  records: PayloadRecord[] | undefined;
}

const payloadSchema = z.object({ value: z.array(z.record(z.string(), z.unknown())) });

function toArrival({ receivedAt, body }: Delivery): Arrival {
  return { at: Date.parse(receivedAt), records: payloadSchema.safeParse(parseJson(body)).data?.value };
}

/** Everything that reaches the inbox during one live test. The inbox itself keeps only its latest deliveries. */
export class Arrivals {
  readonly url: string;
  /** Counts the times that deliveries were gone before they could be read, as when someone empties the inbox. */
  gaps = 0;
  readonly #read: InboxReader;
  readonly #byUrl = new Map<string, Arrival[]>();
  #lastId: number | undefined;

  constructor(read: InboxReader, { url, deliveries }: InboxState) {
    this.url = url;
    this.#read = read;
    this.#lastId = deliveries[0]?.id;
  }

  /** What has arrived at one webhook's URL so far, oldest first. */
  async at(webhookUrl: string): Promise<Arrival[]> {
    const { url, deliveries } = await this.#read(this.#lastId);
    if (url !== this.url) {
      throw new FileMakerError('unreachable', { message: 'The inbox was restarted.', advice: 'Run the test again.' });
    }
    for (const delivery of deliveries.toReversed()) {
      if (this.#lastId !== undefined && delivery.id > this.#lastId + 1) this.gaps += 1;
      this.#lastId = delivery.id;
      const target = url + delivery.path;
      this.#byUrl.set(target, [...(this.#byUrl.get(target) ?? []), toArrival(delivery)]);
    }
    return this.#byUrl.get(webhookUrl) ?? [];
  }
}

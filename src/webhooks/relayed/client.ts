import * as z from 'zod';
import { authorization, type Credentials } from '../../filemaker/credentials.ts';
import { FileMakerError, type ErrorKind } from '../../filemaker/errors.ts';
import { parseJson } from '../../filemaker/json.ts';
import { localErrorSchema } from '../server-api/local-api.ts';
import * as api from './api.ts';
import type { RelayedDefinitionInput } from './definition.ts';
import { mirrorPreviewSchema, mirrorStatusSchema, type MirrorPreview, type MirrorStatus } from './mirror-api.ts';

export interface RelayConnection {
  /** The relay's address with a closing slash, or nothing in the page that it serves. */
  base?: string;
  /** The caller's own login to the relay's file. */
  credentials: () => Credentials;
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

const TIMEOUT_MS = 120_000;

const KINDS_BY_STATUS: Record<number, ErrorKind> = {
  400: 'input',
  401: 'credentials',
  404: 'no-webhook',
  409: 'conflict',
  413: 'too-large',
};

const at = (key: string, rest = ''): string => `webhooks/${encodeURIComponent(key)}${rest}`;

/** The relay's API, for the page and the command. No call is tried again by itself. */
export class RelayClient {
  readonly #connection: RelayConnection;

  constructor(connection: RelayConnection) {
    this.#connection = connection;
  }

  status(): Promise<api.RelayStatus> {
    return this.call('GET', 'status', api.relayStatusSchema);
  }

  async check(definition: RelayedDefinitionInput): Promise<api.RelayedProblem[]> {
    return (await this.call('POST', 'check', api.relayedProblemsSchema, definition)).problems;
  }

  get(key: string): Promise<api.RelayedWebhook> {
    return this.call('GET', at(key), api.relayedWebhookSchema);
  }

  /** Waits a few seconds for the first sweep. For a larger table, `reading.filled` tells when it has ended. */
  create(definition: RelayedDefinitionInput): Promise<api.RelayedWebhook> {
    return this.call('POST', 'webhooks', api.relayedWebhookSchema, definition);
  }

  /** With the `revision` that the user saw, it is refused if someone else has edited the webhook since. */
  update(definition: RelayedDefinitionInput, revision?: number): Promise<api.RelayedWebhook> {
    return this.call('PUT', at(definition.key), api.relayedWebhookSchema, { definition, revision });
  }

  /** Deletes its history too. Refused while more events are undelivered than `drop` allows. */
  async delete(key: string, drop = 0): Promise<void> {
    await this.call('DELETE', at(key, `?drop=${drop}`), z.unknown());
  }

  setPaused(key: string, paused: boolean): Promise<api.RelayedWebhook> {
    return this.call('POST', at(key, paused ? '/pause' : '/resume'), api.relayedWebhookSchema);
  }

  rotateSecret(key: string): Promise<api.RelayedWebhook> {
    return this.call('POST', at(key, '/rotate-secret'), api.relayedWebhookSchema);
  }

  sweep(key: string, deep = false): Promise<api.RelayedWebhook> {
    return this.call('POST', at(key, '/sweep'), api.relayedWebhookSchema, { deep });
  }

  /** Settles a held mass deletion of the `count` records that the user saw. `keep` tells the receiver nothing. */
  decideDeletions(key: string, decision: 'send' | 'keep', count: number): Promise<api.RelayedWebhook> {
    return this.call('POST', at(key, '/deletions'), api.relayedWebhookSchema, { decision, count });
  }

  /** Lets the events of a held record flow again, or those of all held records. */
  release(key: string, rowId?: number): Promise<api.RelayedWebhook> {
    return this.call('POST', at(key, '/release'), api.relayedWebhookSchema, { rowId });
  }

  /** Sends these records as they are now, changed or not. At most 50,000 in one call. */
  async sendRows(key: string, rowIds: readonly number[]): Promise<void> {
    await this.call('POST', at(key, '/send-rows'), z.unknown(), { rowIds });
  }

  /** Gives the event's `seq`. It is tried once. */
  async sendTest(key: string): Promise<number> {
    return (await this.call('POST', at(key, '/test'), api.seqSchema)).seq;
  }

  history(key: string, query: api.HistoryQuery = {}): Promise<api.History> {
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, String(value)]],
    );
    return this.call('GET', at(key, `/events?${new URLSearchParams(pairs).toString()}`), api.historySchema);
  }

  event(key: string, seq: number): Promise<api.EventDetail> {
    return this.call('GET', at(key, `/events/${seq}`), api.eventDetailSchema);
  }

  /** Gives the `seq` of the copy. An outdated event is refused without `force`. */
  async replay(key: string, seq: number, force = false): Promise<number> {
    return (await this.call('POST', at(key, `/events/${seq}/replay`), api.seqSchema, { force })).seq;
  }

  /** Acts on the events that ran out of retries at or after `since`, and gives their number. */
  async failed(key: string, action: 'count' | 'replay' | 'dismiss', since = 0): Promise<number> {
    return (await this.call('POST', at(key, '/failed'), api.countSchema, { action, since })).count;
  }

  /** The columns that a mirror would get. Nothing is written. */
  previewMirror(definition: RelayedDefinitionInput): Promise<MirrorPreview> {
    return this.call('POST', 'mirror-columns', mirrorPreviewSchema, definition);
  }

  mirror(key: string): Promise<MirrorStatus> {
    return this.call('GET', at(key, '/mirror'), mirrorStatusSchema);
  }

  /** Starts a comparison of every row with FileMaker. {@link RelayClient.mirror} tells how it stands. */
  verifyMirror(key: string): Promise<api.RelayedWebhook> {
    return this.call('POST', at(key, '/verify'), api.relayedWebhookSchema);
  }

  /** Queues the rows that the last comparison found to differ. */
  mendMirror(key: string): Promise<api.RelayedWebhook> {
    return this.call('POST', at(key, '/mend'), api.relayedWebhookSchema);
  }

  async call<T>(method: string, path: string, schema: z.ZodType<T>, body?: unknown): Promise<T> {
    const { base = '', credentials } = this.#connection;
    const headers = { Authorization: authorization(credentials()), 'Content-Type': 'application/json' };
    const failure = (detail: string): FileMakerError =>
      new FileMakerError('unreachable', {
        message: 'The relay did not answer as it should.',
        advice: 'Check its address, and that it is running.',
        detail,
      });
    const { status, json } = await (this.#connection.fetch ?? fetch)(`${base}relay/${path}`, {
      method,
      headers,
      ...(body !== undefined && { body: JSON.stringify(body) }),
      redirect: 'manual',
      cache: 'no-store',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
      .then(async (response) => ({ status: response.status, json: parseJson(await response.text()) }))
      .catch((error: unknown) => {
        throw error instanceof FileMakerError ? error : failure(error instanceof Error ? error.message : String(error));
      });
    const refusal = localErrorSchema.safeParse(json).data?.error;
    if (refusal) {
      throw new FileMakerError(KINDS_BY_STATUS[status] ?? 'proxy', { message: refusal.message, advice: '', status });
    }
    const result = schema.safeParse(json);
    if (status < 200 || status > 299 || !result.success) throw failure(`HTTP ${status}`);
    return result.data;
  }
}

import * as z from 'zod';
import { withoutSuffix } from './address.ts';
import { FileMakerError, hasKind, inputError, isRefusal } from './errors.ts';
import { readServerVersion } from './metadata-download.ts';
import { parseReply, type Reply } from './reply.ts';
import { readReply, type Call, type Transport } from './transport.ts';
import { encodeSegment } from './url.ts';
import {
  addBody,
  fingerprint,
  refText,
  type Webhook,
  type WebhookList,
  type WebhookRef,
  type WebhookSpec,
} from './webhook.ts';
import { getReply, listReply, resultReply } from './webhook-replies.ts';

type ReadOptions = Pick<Call, 'signal' | 'retry'>;

const NO_WEBHOOKS: WebhookList = { status: undefined, webhooks: [] };

/** The five webhook calls of one file, as FileMaker offers them. The safe ways to use them are in `src/webhooks`. */
export class WebhookApi {
  readonly #transport: Transport;
  readonly #database: string;
  /** The file's name with `.fmp12` added or taken off. It may hold a list of its own. */
  readonly altName: string;
  #spellingsAgree = false;
  readonly #deletedAt = new Map<string, number>();

  constructor(transport: Transport, database: string) {
    this.#transport = transport;
    this.#database = database;
    this.altName = withoutSuffix(database) === database ? `${database}.fmp12` : withoutSuffix(database);
  }

  /** Asks under both spellings until they are seen to agree; from then on a list is one request. */
  async list(options: ReadOptions = {}): Promise<WebhookList> {
    let main = await this.#getAll(false, options).catch((error: unknown) => this.#throwIfTooOld(error, options));
    // A change between the two requests would show every webhook twice, so a difference must be seen twice.
    for (let round = 0; !this.#spellingsAgree; round++) {
      const other = await this.#getAll(true, options).catch((error: unknown) => {
        if (hasKind(error, 'closed', 'credentials', 'privilege') || isRefusal(error)) return undefined;
        throw error;
      });
      this.#spellingsAgree = other === undefined || haveSameWebhooks(main, other);
      if (other === undefined || this.#spellingsAgree) break;
      const before = main;
      main = await this.#getAll(false, options);
      if (haveSameWebhooks(before, main) && !haveSameWebhooks(main, other)) {
        return {
          ...main,
          webhooks: [...main.webhooks, ...other.webhooks.map((webhook) => ({ ...webhook, alt: true }))],
        };
      }
      if (round === 3)
        throw new FileMakerError('conflict', {
          message: 'The list of webhooks keeps changing.',
          advice: 'Try again in a moment.',
        });
    }
    return main;
  }

  /** Makes the next list ask under both spellings again. */
  recheckSpellings(): void {
    this.#spellingsAgree = false;
  }

  async get(ref: WebhookRef, options: ReadOptions = {}): Promise<Webhook> {
    const webhook = await this.#transport.json({ ...this.#call(`Get(${ref.id})`, ref.alt), ...options }, getReply);
    return ref.alt ? { ...webhook, alt: true } : webhook;
  }

  async add(spec: WebhookSpec): Promise<WebhookRef> {
    return {
      id: await this.#transport.json({ ...this.#call('Add'), method: 'POST', body: addBody(spec) }, resultReply),
    };
  }

  /** When this client last asked to delete the webhook with this `refText`, which then does not vanish unexplained. */
  deletedAt(ref: string): number | undefined {
    return this.#deletedAt.get(ref);
  }

  async delete(ref: WebhookRef): Promise<void> {
    this.#deletedAt.set(refText(ref), Date.now());
    await this.#transport.json({ ...this.#call(`Delete(${ref.id})`, ref.alt), method: 'POST' }, resultReply);
  }

  /**
   * Resolves when the server has accepted the call, which is not to say that it has delivered. A server that delivers
   * at once answers only after the receiver has, so the call may take long.
   */
  async invoke(ref: WebhookRef, rowIds: readonly number[], signal?: AbortSignal): Promise<void> {
    // Without row ids, some versions send the whole table.
    if (rowIds.length === 0) throw inputError('Give at least one row id.');
    const bad = rowIds.findIndex((id) => !Number.isSafeInteger(id) || id < 1);
    if (bad >= 0) throw inputError(`${rowIds[bad]} is not a row id: row ids are whole numbers from 1.`);
    const call = { ...this.#call(`Invoke(${ref.id})`, ref.alt), method: 'POST', body: { rowIDs: rowIds } };
    await this.#transport.json({ ...call, slow: true, signal }, z.unknown());
  }

  /** One call with any method, answered as it came, for probing what a server allows. */
  raw(method: string, endpoint: string, body?: unknown): Promise<Reply> {
    return this.#transport.send({ ...this.#call(endpoint), method, body, retry: false }, readReply);
  }

  #call(endpoint: string, alt = false): Call {
    return {
      path: `/${encodeSegment(alt ? this.altName : this.#database)}/Webhook.${endpoint}`,
      database: this.#database,
    };
  }

  async #getAll(alt: boolean, options: ReadOptions): Promise<WebhookList> {
    try {
      const list = await this.#transport.send({ ...this.#call('GetAll', alt), ...options }, async (response) =>
        response.status === 204 ? NO_WEBHOOKS : parseReply(await readReply(response), listReply),
      );
      return { ...list, webhooks: list.webhooks.toSorted((a, b) => a.id - b.id) };
    } catch (error) {
      if (hasKind(error, 'no-webhook')) return NO_WEBHOOKS;
      throw error;
    }
  }

  /** A server without webhooks takes `Webhook.GetAll` for a table or a syntax error. Any other error is thrown as it is. */
  async #throwIfTooOld(error: unknown, { signal }: ReadOptions): Promise<never> {
    const isUnread = hasKind(error, 'syntax', 'no-table', 'name-format');
    if (!isRefusal(error) || (!isUnread && error.code !== undefined)) throw error;
    const version = await readServerVersion(this.#transport, this.#database, signal).catch(() => undefined);
    const isOld = version === undefined ? isUnread : version.localeCompare('22.0.4', 'en', { numeric: true }) < 0;
    if (!isOld) throw error;
    throw new FileMakerError('too-old', {
      message: version
        ? `This server runs version ${version}, which is too old for webhooks.`
        : 'This server seems too old for webhooks.',
      detail: error.detail,
      code: error.code,
    });
  }
}

function haveSameWebhooks(a: WebhookList, b: WebhookList): boolean {
  const summary = (list: WebhookList): string => list.webhooks.map((item) => item.id + fingerprint(item)).join();
  return summary(a) === summary(b);
}

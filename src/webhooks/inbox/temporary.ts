import type { Database } from '../../filemaker/client.ts';
import { hasKind, toFileMakerError } from '../../filemaker/errors.ts';
import { pause } from '../../filemaker/transport.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { randomHex, TEMPORARY_HEADER, withIdentity } from '../definition/identity.ts';
import { addAndReadBack, deleteVerified, listWebhooks, reread } from '../edit/manage.ts';
import { isSecretHeader } from '../definition/secrets.ts';

/** RFC 6761 reserves `.invalid`, so nothing sent here leaves the server. */
export const UNREACHABLE_URL = 'https://webhook-probe.invalid';

const REMOVAL_DELAYS_MS = [200, 600];

export type Definition = Pick<WebhookSpec, 'table'> & Partial<WebhookSpec>;

function withoutSecrets(headers: Record<string, string> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isSecretHeader(name)));
}

/** Deletes a temporary webhook and its queue. If another webhook now has its id, it was already deleted. */
export async function removeTemporary(database: Database, seen: Webhook): Promise<void> {
  try {
    await deleteVerified(database, await reread(database, seen));
  } catch (error) {
    if (!hasKind(error, 'conflict')) throw error;
  }
}

/**
 * The temporary webhooks of one test. They are recognised by a random tag in their URLs, since ids are reused and the reply
 * to an Add can be lost.
 */
export class TemporaryWebhooks {
  readonly #database: Database;
  readonly #name: string;
  readonly #tag = randomHex(8);
  #count = 0;

  constructor(database: Database, name: string) {
    this.#database = database;
    this.#name = name;
  }

  get wereMade(): boolean {
    return this.#count > 0;
  }

  /**
   * A copy of the definition that delivers to a path under `receiver`, with no key, edit mark or secrets. Selects
   * ROWID by default.
   */
  spec(definition: Definition, receiver = UNREACHABLE_URL): WebhookSpec {
    const { select = 'ROWID', filter = '', notifySchemaChanges = false, headers, queryHeaders } = definition;
    const url = `${receiver}/${this.#tag}-${++this.#count}`;
    const spec = withIdentity(
      {
        ...definition,
        url,
        select,
        filter,
        notifySchemaChanges,
        headers: withoutSecrets(headers),
        queryHeaders: withoutSecrets(queryHeaders),
      },
      { name: this.#name, key: undefined },
    );
    return { ...spec, headers: { ...spec.headers, [TEMPORARY_HEADER]: new Date().toISOString() } };
  }

  async add(definition: Definition, receiver?: string): Promise<Webhook> {
    // Nothing is added to a file whose list cannot be read, since it could not be cleaned up either.
    const before = await listWebhooks(this.#database);
    return addAndReadBack(this.#database, this.spec(definition, receiver), before);
  }

  async list(): Promise<Webhook[]> {
    return (await listWebhooks(this.#database)).filter(({ url }) => url.includes(this.#tag));
  }

  async removeAll(): Promise<void> {
    for (let round = 0; this.wereMade; round++) {
      try {
        return await this.#removeEach();
      } catch (error) {
        const delay = REMOVAL_DELAYS_MS[round];
        // Retrying with a refused password would get the account locked out.
        if (delay === undefined || hasKind(error, 'credentials')) {
          const failure = toFileMakerError(error);
          throw failure.withMessage({
            message: `A temporary webhook may have been left behind. ${failure.message}`,
            advice: 'The list of webhooks offers to remove it.',
          });
        }
        await pause(delay);
      }
    }
  }

  /** Tries to remove every one, even if one of them fails. */
  async #removeEach(): Promise<void> {
    const failures: unknown[] = [];
    for (const webhook of await this.list()) {
      await removeTemporary(this.#database, webhook).catch((error: unknown) => {
        if (hasKind(error, 'credentials')) throw error;
        failures.push(error);
      });
    }
    if (failures.length > 0) throw failures[0];
  }
}

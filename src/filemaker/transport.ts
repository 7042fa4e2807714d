import type * as z from 'zod';
import { authorization, dependsOnCharset, rootPath, type Charset, type Credentials } from './credentials.ts';
import { FileMakerError, hasKind } from './errors.ts';
import { parseReply, type Reply } from './reply.ts';

/** A finished request, without its credentials or body. */
export interface RequestRecord {
  method: string;
  url: string;
  database: string | undefined;
  startedAt: number;
  durationMs: number;
  status: number | undefined;
  error: FileMakerError | undefined;
}

/** A read that has taken long, and is still under way. */
export interface SlowRead {
  database: string | undefined;
  startedAt: number;
  cancel: () => void;
}

export interface Connection {
  /** `https://host`, or nothing in the page, whose URLs are relative. */
  origin?: string;
  /** Each file checks its own accounts. Asked before every request, so a new login takes effect at once. */
  credentials: (database?: string) => Credentials;
  headers?: Record<string, string>;
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  timeoutMs?: number;
  /** One pause for each further try of a read. */
  retryDelaysMs?: readonly number[];
  onRequest?: (record: RequestRecord) => void;
  /** With this, a read has no time limit, since a person can cancel it. It returns what to call when the read ends. */
  onSlowRead?: (read: SlowRead) => () => void;
}

export interface Call {
  /** Below the OData root, already encoded. */
  path: string;
  database?: string;
  method?: string;
  /** Text is sent as it is, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  /** For calls that are slow on a healthy server. */
  slow?: boolean;
  /** Takes the place of the usual time limit. */
  limitMs?: number;
  /** Off for a poll, whose next round is its retry. */
  retry?: boolean;
  signal?: AbortSignal;
}

const TIMEOUT_MS = 30_000;
const SLOW_FACTOR = 10;
const SLOW_READ_MS = 10_000;

export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => {
      clearTimeout(timer);
      reject(new FileMakerError('cancelled'));
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', cancel);
      resolve();
    }, milliseconds);
    if (signal?.aborted) cancel();
    signal?.addEventListener('abort', cancel, { once: true });
  });
}

export async function readReply(response: Response): Promise<Reply> {
  return { status: response.status, text: await response.text() };
}

type Reader<T> = (response: Response) => Promise<T>;

export class Transport {
  readonly #connection: Connection;
  readonly #charsets = new WeakMap<Credentials, Charset>();
  /** What cancels each call under way. Undefined once closed. */
  #underWay: Set<() => void> | undefined = new Set();

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  close(): void {
    for (const cancel of this.#underWay ?? []) cancel();
    this.#underWay = undefined;
  }

  json<T>(call: Call, schema: z.ZodType<T>, asCells = false): Promise<T> {
    return this.send(call, async (response) => parseReply(await readReply(response), schema, asCells));
  }

  /** Only a GET is tried again: after any other failure the server may have acted. */
  async send<T>(call: Call, read: Reader<T>): Promise<T> {
    const mayRetry = (call.method ?? 'GET') === 'GET' && call.retry !== false;
    for (const delay of mayRetry ? (this.#connection.retryDelaysMs ?? [300, 900]) : []) {
      try {
        return await this.#authenticated(call, read);
      } catch (error) {
        if (!hasKind(error, 'unreachable', 'odata-off', 'schema-locked')) throw error;
        await pause(delay, call.signal);
      }
    }
    return this.#authenticated(call, read);
  }

  /** A refused login did nothing on the server, so trying the other charset is safe for any method. */
  async #authenticated<T>(call: Call, read: Reader<T>): Promise<T> {
    const credentials = this.#connection.credentials(call.database);
    try {
      return await this.#once(call, read, credentials, this.#charsets.get(credentials) ?? 'utf-8');
    } catch (error) {
      if (!mayBeWrongCharset(error) || !this.#hasOtherCharset(credentials, this.#charsets.get(credentials)))
        throw error;
      const result = await this.#once(call, read, credentials, 'latin-1');
      this.#charsets.set(credentials, 'latin-1');
      return result;
    }
  }

  #hasOtherCharset(credentials: Credentials, tried: Charset | undefined): boolean {
    return tried !== 'latin-1' && dependsOnCharset(credentials);
  }

  /** Cuts a call off at its time limit, or reports a slow read. Returns what stops the timer. */
  #startTimer({ method = 'GET', database, slow, limitMs }: Call, controller: AbortController): () => void {
    const { timeoutMs = TIMEOUT_MS, onSlowRead } = this.#connection;
    const abort = (kind: 'timeout' | 'cancelled'): void => controller.abort(new FileMakerError(kind));
    const read = { database, startedAt: Date.now(), cancel: () => abort('cancelled') };
    let onEnd: (() => void) | undefined;
    const timer =
      onSlowRead && method === 'GET'
        ? setTimeout(() => (onEnd = onSlowRead(read)), Math.min(timeoutMs, SLOW_READ_MS))
        : setTimeout(() => abort('timeout'), limitMs ?? (slow ? timeoutMs * SLOW_FACTOR : timeoutMs));
    return () => {
      clearTimeout(timer);
      onEnd?.();
    };
  }

  async #once<T>(call: Call, read: Reader<T>, credentials: Credentials, charset: Charset): Promise<T> {
    const { origin = '', onRequest } = this.#connection;
    const { method = 'GET', database, signal } = call;
    if (signal?.aborted || !this.#underWay) throw new FileMakerError('cancelled');
    const url = `${rootPath(credentials)}${call.path}`;
    const headers = {
      Accept: 'application/json',
      Authorization: authorization(credentials, charset),
      ...(call.body !== undefined && { 'Content-Type': 'application/json' }),
      ...this.#connection.headers,
      ...call.headers,
    };
    const controller = new AbortController();
    const cancel = (): void => controller.abort(new FileMakerError('cancelled'));
    const stopTimer = this.#startTimer(call, controller);
    signal?.addEventListener('abort', cancel);
    this.#underWay.add(cancel);

    const startedAt = Date.now();
    let status: number | undefined;
    let error: FileMakerError | undefined;
    try {
      const response = await (this.#connection.fetch ?? fetch)(origin + url, {
        method,
        headers,
        ...(call.body !== undefined && { body: typeof call.body === 'string' ? call.body : JSON.stringify(call.body) }),
        redirect: 'manual',
        cache: 'no-store',
        signal: controller.signal,
      });
      status = response.status;
      return await read(response);
    } catch (thrown) {
      error = asFailure(controller.signal.aborted ? controller.signal.reason : thrown, status);
      throw error;
    } finally {
      stopTimer();
      this.#underWay?.delete(cancel);
      signal?.removeEventListener('abort', cancel);
      const isFirstCharset = mayBeWrongCharset(error) && this.#hasOtherCharset(credentials, charset);
      if (!isFirstCharset)
        onRequest?.({ method, url, database, startedAt, durationMs: Date.now() - startedAt, status, error });
    }
  }
}

/** An expired password (211) and a locked account (214) are not cured by another try. */
function mayBeWrongCharset(error: unknown): boolean {
  return error instanceof FileMakerError && error.kind === 'credentials' && !['211', '214'].includes(error.code ?? '');
}

function asFailure(thrown: unknown, status: number | undefined): FileMakerError {
  if (thrown instanceof FileMakerError) return thrown;
  const detail = thrown instanceof Error ? thrown.message : String(thrown);
  return new FileMakerError('unreachable', {
    detail,
    status,
    cause: thrown,
    ...(status !== undefined && {
      message: 'The server’s reply was cut off.',
      advice: 'The connection broke. Try again.',
    }),
  });
}

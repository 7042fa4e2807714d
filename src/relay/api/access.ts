import { createHmac, randomBytes } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { authorization, dependsOnCharset, type Credentials } from '../../filemaker/credentials.ts';
import { hasKind, isRefusal, toFileMakerError, type FileMakerError } from '../../filemaker/errors.ts';
import { Refused } from '../store/refused.ts';

/** A login that FileMaker accepted is not asked about again for this long. */
const PROOF_LASTS_MS = 60_000;
/** While FileMaker cannot be asked it lasts this long, since the history is needed most in an outage. */
const OUTAGE_GRACE_MS = 3_600_000;
/** Within that time, a server that takes longer than this to answer counts as one that cannot be asked. */
const PATIENCE_MS = 3000;
/** FileMaker locks an account after five different wrong passwords in five minutes, and that could be the relay's. */
const LOCKOUT = { passwords: 4, withinMs: 300_000 };

export interface AccessOptions {
  /** The relay's own login. */
  own: Credentials;
  /** Further accounts that may use the API. */
  admins: readonly string[];
  /** Opens the relay's file with the given login, and throws FileMaker's answer if that fails. */
  prove: (credentials: Credentials) => Promise<unknown>;
  now?: () => number;
  patienceMs?: number;
}

function parseAuthorization(header = ''): Credentials | undefined {
  const [, scheme = '', secret = ''] = /^(\w+) +([!-~]+)$/.exec(header) ?? [];
  if (scheme.toLowerCase() === 'bearer') return { mode: 'otto', key: secret };
  if (scheme.toLowerCase() === 'fmid') return { mode: 'claris', token: secret };
  const [, account, password = ''] = /^([^:]+):(.*)$/s.exec(Buffer.from(secret, 'base64').toString()) ?? [];
  return scheme.toLowerCase() === 'basic' && account ? { mode: 'account', account, password } : undefined;
}

/** Any other failure, such as a full or broken server, says nothing about the login. */
function isAboutLogin(error: FileMakerError): boolean {
  return error.status === 403 || hasKind(error, 'credentials', 'privilege') || isRefusal(error);
}

/** Decides who may use the API. Logins are remembered only as keyed digests, and only in memory. */
export class Access {
  readonly #options: AccessOptions;
  readonly #accounts: Set<string>;
  readonly #salt = randomBytes(32);
  readonly #provenAt = new Map<string, number>();
  /** By account: the logins that FileMaker refused. */
  readonly #refusals = new Map<string, Map<string, { at: number; passwords: number; answer: Refused }>>();
  /** Those under way, by login. */
  readonly #proofs = new Map<string, Promise<void>>();
  /** By account. Proofs take turns, or many wrong passwords could pass the count together. */
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(options: AccessOptions) {
    const { own, admins } = options;
    this.#options = options;
    // FileMaker ignores case in account names.
    this.#accounts = new Set(
      [...admins, ...(own.mode === 'account' ? [own.account] : [])].map((name) => name.toLowerCase()),
    );
  }

  /** Throws unless the `Authorization` header is that of an admitted account, and opens the file. */
  async admit(header: string | undefined): Promise<void> {
    const login = parseAuthorization(header);
    if (!login) throw new Refused(401, 'The relay needs a login to its FileMaker file.');
    const digest = this.#digest(login);
    // A key or token names no account, so only the relay's own is admitted.
    const account = login.mode === 'account' ? login.account.toLowerCase() : '';
    if (account === '' ? digest !== this.#digest(this.#options.own) : !this.#accounts.has(account))
      throw new Refused(
        403,
        'This login may not use the relay. It admits its own account, and those named in --admins.',
      );
    const age = this.#ageOfProof(digest);
    if (age < PROOF_LASTS_MS) return;
    const proof = this.#proofs.get(digest) ?? this.#queueProof(login, account, digest);
    const { patienceMs = PATIENCE_MS } = this.#options;
    await (age < OUTAGE_GRACE_MS ? Promise.race([proof, pause(patienceMs, undefined, { ref: false })]) : proof);
  }

  #queueProof(login: Credentials, account: string, digest: string): Promise<void> {
    const proof = (this.#turns.get(account) ?? Promise.resolve())
      .then(() => this.#prove(login, account, digest))
      .finally(() => this.#proofs.delete(digest));
    this.#proofs.set(digest, proof);
    this.#turns.set(
      account,
      proof.catch(() => undefined),
    );
    return proof;
  }

  async #prove(login: Credentials, account: string, digest: string): Promise<void> {
    const now = this.#now();
    const refusals = new Map(
      [...(this.#refusals.get(account) ?? [])].filter(([, { at }]) => now - at < LOCKOUT.withinMs),
    );
    this.#refusals.set(account, refusals);
    const earlier = refusals.get(digest);
    if (earlier && now - earlier.at < PROOF_LASTS_MS) throw earlier.answer;
    // One that is tried in two charsets is two passwords to FileMaker.
    const passwords = dependsOnCharset(login) ? 2 : 1;
    const total = [...refusals.values()].reduce((sum, refusal) => sum + refusal.passwords, passwords);
    // Someone who guesses at passwords must not shut out a person who has shown the right one.
    if (total > LOCKOUT.passwords && !this.#provenAt.has(digest))
      throw new Refused(429, 'Too many wrong passwords for this account. Try again in five minutes.');
    try {
      await this.#options.prove(login);
      this.#provenAt.set(digest, this.#now());
    } catch (thrown) {
      const error = toFileMakerError(thrown);
      if (!isAboutLogin(error)) {
        if (this.#ageOfProof(digest) < OUTAGE_GRACE_MS) return;
        throw new Refused(503, `The relay cannot check your login with FileMaker. ${error.message}`);
      }
      const answer =
        error.kind === 'credentials'
          ? new Refused(401, 'FileMaker refused this login.')
          : new Refused(403, error.message);
      this.#provenAt.delete(digest);
      refusals.set(digest, { at: now, passwords, answer });
      throw answer;
    }
  }

  #now(): number {
    return this.#options.now?.() ?? Date.now();
  }

  #ageOfProof(digest: string): number {
    return this.#now() - (this.#provenAt.get(digest) ?? -Infinity);
  }

  #digest(login: Credentials): string {
    const text = login.mode === 'account' ? `${login.account.toLowerCase()}:${login.password}` : authorization(login);
    return createHmac('sha256', this.#salt).update(`${login.mode} ${text}`).digest('base64');
  }
}

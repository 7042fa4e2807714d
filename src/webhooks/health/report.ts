import { toFileMakerError, type ErrorKind } from '../../filemaker/errors.ts';
import type { Doorbell } from '../relayed/api.ts';
import type { RelayedState } from '../relayed/health.ts';
import type { HealthState } from './health.ts';

// Monitors read these as JSON: a key may be added, but none renamed or removed.

export type Verdict = 'ok' | 'problem' | 'unknown';

export interface Failure {
  kind: ErrorKind;
  message: string;
  advice: string;
  code: string | null;
  detail: string | null;
}

export interface WebhookStatus {
  id: number;
  /** Unlike the id, it stays the same through edits for as long as the memory is handed on. */
  identity: string;
  key: string | null;
  name: string | null;
  table: string;
  url: string;
  /** Present on a webhook through which FileMaker rings a relay. */
  doorbell?: true;
  /** `backlog` is a queue over the limit. `unknown` means that nothing has failed, but the definition is unchecked. */
  state: HealthState | 'backlog';
  queued: number;
  cause: string | null;
  nextStep: string | null;
  lastError: { code: number; message: string; attempts: number } | null;
  warnings: string[];
}

export interface DatabaseStatus {
  name: string;
  status: Verdict;
  processor: string | null;
  webhooks: WebhookStatus[];
  /** Those of its webhooks too. */
  warnings: string[];
  error: Failure | null;
}

interface Reason {
  cause: string | null;
  nextStep: string | null;
}

export interface RelayedStatus extends Reason {
  key: string;
  name: string | null;
  table: string;
  /** A masked URL, or another destination in words. */
  to: string;
  state: RelayedState;
  paused: boolean;
  /** Events that wait to be sent. */
  queued: number;
  /** Events that ran out of retries. */
  failed: number;
}

/** With an `error`, the relay could not be asked, and nothing but its `url` is known. */
export interface RelayReport {
  url: string;
  database: string | null;
  status: Verdict;
  store: (Reason & { state: 'healthy' | 'failing' }) | null;
  doorbells: (Reason & Pick<Doorbell, 'table' | 'state'>)[];
  webhooks: RelayedStatus[];
  warnings: string[];
  error: Failure | null;
}

/** One thing that a person should be told. Its texts hold no secret, but do hold users' own words. */
export interface Finding {
  /** The same from check to check for as long as the trouble lasts, even if its kind or cause changes. */
  id: string;
  kind:
    | 'server'
    | 'file'
    | 'file-gone'
    | 'processor'
    | 'frozen'
    | 'failing'
    | 'stalled'
    | 'at-risk'
    | 'backlog'
    | 'unchecked'
    | 'gone'
    | 'missing'
    | 'differs'
    | 'relay'
    | 'store'
    | 'doorbell'
    | 'relayed';
  status: 'problem' | 'unknown';
  database: string | null;
  /** Its name, or `Webhook 3`. */
  webhook: string | null;
  cause: string;
  nextStep: string | null;
}

export interface StatusReport {
  status: Verdict;
  databases: DatabaseStatus[];
  error: Failure | null;
  /** Every reason why `status` is not `ok`. */
  findings: Finding[];
  /** Present if a relay was to be asked. */
  relay?: RelayReport;
}

export function failureOf(thrown: unknown): Failure {
  const { kind, message, advice, code = null, detail = null } = toFileMakerError(thrown);
  return { kind, message, advice, code, detail };
}

/** A problem outranks an unknown, so that one closed file cannot hide a frozen queue in another. */
export function worstVerdict(findings: readonly Finding[]): Verdict {
  if (findings.some(({ status }) => status === 'problem')) return 'problem';
  return findings.length > 0 ? 'unknown' : 'ok';
}

export function findingId(...parts: string[]): string {
  return parts.map((part) => part.replaceAll('%', '%25').replaceAll('/', '%2F')).join('/');
}

export function failureFinding(failure: Failure, database: string | null): Finding {
  return {
    id: database === null ? findingId('server') : findingId('file', database),
    kind: database === null ? 'server' : 'file',
    status: 'unknown',
    database,
    webhook: null,
    cause: failure.message,
    nextStep: failure.advice || null,
  };
}

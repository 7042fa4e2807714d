import type { ErrorKind } from '../filemaker/errors.ts';
import { redact } from '../webhooks/definition/redact.ts';
import type { SeenWebhook } from '../webhooks/health/memory.ts';
import { findingId, type Failure, type Finding, type StatusReport } from '../webhooks/health/report.ts';
import type { Check } from '../webhooks/health/status.ts';
import { counted, quoteError } from '../webhooks/text/format.ts';
import type { Findings, Problem } from './problem.ts';

// The health check decides what is wrong. This file decides only what a person is told of it, and when that has ended.

const SERVER_ID = findingId('server');
/** A restart of the server, or a script that deletes a webhook and adds it again, shows as one of these for a moment. */
const PASSING_KINDS = new Set<Finding['kind']>(['file-gone', 'gone', 'missing']);
/** Failures whose cause is not the file that was asked. */
const SERVER_FAULTS = new Set<ErrorKind | undefined>([
  'unreachable',
  'certificate',
  'odata-off',
  'timeout',
  'html',
  'proxy',
  'capacity',
  'transfer-limit',
]);
/** Long enough for a monitor to notice a deletion, which nothing tells from one that was meant. */
const DELETION_COUNTS_MS = 3600_000;

function failureBehind({ kind, database }: Finding, report: StatusReport): Failure | null | undefined {
  if (kind === 'server') return report.error;
  return kind === 'file' ? report.databases.find(({ name }) => name === database)?.error : undefined;
}

/** FileMaker's own words, unless the cause is those words already. */
function detailOf(finding: Finding, seen: SeenWebhook | undefined, report: StatusReport): string | undefined {
  const failure = failureBehind(finding, report);
  if (failure) return quoteError(failure.code ?? undefined, failure.detail ?? '') || undefined;
  const lastError = report.databases
    .find(({ name }) => name === finding.database)
    ?.webhooks.find((webhook) => webhook.identity === seen?.identity && webhook.lastError)?.lastError;
  return lastError && lastError.message !== finding.cause ? quoteError(lastError.code, lastError.message) : undefined;
}

function problemOf(finding: Finding, seen: SeenWebhook | undefined, report: StatusReport, secrets: string[]): Problem {
  const { id, kind, database, cause, nextStep } = finding;
  const detail = detailOf(finding, seen, report);
  const isLoginRefused = failureBehind(finding, report)?.kind === 'credentials';
  return {
    id,
    database,
    webhook: finding.webhook === null ? null : { name: finding.webhook, key: seen?.key ?? null },
    cause,
    nextStep,
    detail: detail && redact(detail, secrets),
    kind: isLoginRefused ? 'login' : kind === 'gone' || kind === 'missing' ? 'gone' : undefined,
    // A refused login is not tried again at the next round, so a second look would show nothing new.
    needsSecondLook: !isLoginRefused && (finding.status === 'unknown' || PASSING_KINDS.has(kind)),
    countsUntil: seen?.goneSince === undefined || seen.isExpected ? undefined : seen.goneSince + DELETION_COUNTS_MS,
  };
}

/** Where the server lists several files and serves none, the files' findings that come down to that one fault. */
function sharedOutage(report: StatusReport): Finding[] {
  const ofFiles = report.findings.filter(({ kind }) => kind === 'file');
  const shared = ofFiles.filter((finding) => SERVER_FAULTS.has(failureBehind(finding, report)?.kind));
  return shared.length > 1 && ofFiles.length === report.databases.length ? shared : [];
}

/** One for each file, since one cause, such as a locked schema, leaves all of its webhooks unchecked. */
function uncheckedProblems({ databases, findings }: StatusReport): Problem[] {
  return databases.flatMap(({ name, error }) => {
    const count = findings.filter(({ kind, database }) => kind === 'unchecked' && database === name).length;
    if (count === 0) return [];
    const cause = `${counted(count, 'webhook')} could not be checked. ${error?.message ?? ''}`.trim();
    const nextStep = error?.advice || 'Run fm-webhooks status to see which.';
    return [
      { id: findingId('unchecked', name), database: name, webhook: null, cause, nextStep, needsSecondLook: true },
    ];
  });
}

/** `secrets` are those of the login, which a server's error might quote. */
export function serverFindings({ report, memory, forgotten }: Check, secrets: string[]): Findings {
  const seenById = new Map(
    memory.files.flatMap(({ name, webhooks }) =>
      webhooks.map((seen) => [findingId('webhook', name, seen.identity), seen] as const),
    ),
  );
  const filesWith = (...kinds: Finding['kind'][]): Set<string | null> =>
    new Set(report.findings.filter(({ kind }) => kinds.includes(kind)).map(({ database }) => database));
  const unread = filesWith('file', 'file-gone');
  const stopped = filesWith('processor');
  const watched = new Set(report.databases.map(({ name }) => name));
  const foundIds = new Set(report.findings.map(({ id }) => id));

  const worthTelling = ({ id, kind, database }: Finding): boolean =>
    kind !== 'unchecked' && !(kind === 'stalled' && stopped.has(database)) && !seenById.get(id)?.isTemporary;
  const outage = sharedOutage(report);
  const toProblem = (finding: Finding): Problem => problemOf(finding, seenById.get(finding.id), report, secrets);
  return {
    problems: [
      ...outage.slice(0, 1).map((first) => ({ ...toProblem(first), id: SERVER_ID, database: null })),
      ...report.findings.filter((each) => worthTelling(each) && !outage.includes(each)).map(toProblem),
      ...uncheckedProblems(report),
    ],
    outcomeOf: ({ id, database }) => {
      if (report.error) return 'unknown';
      if (id === SERVER_ID) return 'ended';
      if (forgotten.includes(id)) return 'dropped';
      // Without a database, it is an expected webhook that may be in any of them.
      if (foundIds.has(id) || (database === null ? unread.size > 0 : unread.has(database))) return 'unknown';
      return database === null || watched.has(database) ? 'ended' : 'dropped';
    },
  };
}

/** For a round whose check has not finished. It is the same problem as a server that does not answer. */
export function unfinishedFindings(): Findings {
  const cause = 'The server answers so slowly that its webhooks cannot be checked in time.';
  const nextStep = 'Look at its load in the Admin Console.';
  return {
    problems: [{ id: SERVER_ID, database: null, webhook: null, cause, nextStep, needsSecondLook: true }],
    outcomeOf: () => 'unknown',
  };
}

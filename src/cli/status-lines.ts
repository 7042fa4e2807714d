import type { DatabaseStatus, Finding, StatusReport, WebhookStatus } from '../webhooks/health/report.ts';
import { counted, formatCount } from '../webhooks/text/format.ts';
import { describeFailure } from './failure.ts';

const indented = (lines: (string | null | undefined)[]): string[] =>
  lines.flatMap((line) => (line ? [' '.repeat(11) + line] : []));

function webhookLines({ id, name, table, url, state, queued, cause, nextStep, lastError }: WebhookStatus): string[] {
  const queue = queued > 0 ? `, ${formatCount(queued)} queued` : '';
  const quote =
    lastError && `Error ${lastError.code} after ${counted(lastError.attempts, 'attempt')}: ${lastError.message}`;
  return [
    `  ${state.padEnd(8)} ${name ?? 'Webhook'} (id ${id}), ${table} -> ${url}${queue}`,
    ...indented([cause === lastError?.message ? null : cause, nextStep, quote]),
  ];
}

/** The findings that no webhook's own line shows. */
function findingLines(findings: readonly Finding[], database: string | null): string[] {
  return findings
    .filter((finding) => finding.database === database && ['missing', 'differs', 'gone'].includes(finding.kind))
    .flatMap(({ kind, webhook, cause, nextStep }) => [
      `  ${kind.padEnd(8)} ${webhook}`,
      ...indented([cause, nextStep]),
    ]);
}

function databaseLines({ name, webhooks, warnings, error }: DatabaseStatus, findings: readonly Finding[]): string[] {
  return [
    `${name}: ${error && webhooks.length === 0 ? 'not checked' : counted(webhooks.length, 'webhook')}`,
    ...webhooks.flatMap(webhookLines),
    ...findingLines(findings, name),
    ...warnings.map((warning) => `  Warning: ${warning}`),
    ...(error ? [`  Could not find out: ${describeFailure(error)}`] : []),
  ];
}

export function totalOf({ databases }: StatusReport): string {
  const count = databases.flatMap(({ webhooks }) => webhooks).length;
  return `${counted(count, 'webhook')} in ${counted(databases.length, 'database')}.`;
}

/** Monitors show the first line alone. */
function headline(report: StatusReport): string {
  const { status, findings, error } = report;
  if (error) return `UNKNOWN: ${describeFailure(error)}`;
  const places = findings.flatMap((finding) => (finding.status === status ? (finding.database ?? []) : []));
  const names = [...new Set(places)].join(', ');
  if (status === 'problem') return `PROBLEM: webhooks need attention${names && ` in ${names}`}.`;
  return status === 'unknown' ? `UNKNOWN: could not check ${names}.` : `OK: ${totalOf(report)}`;
}

export function statusLines(report: StatusReport): string[] {
  const { databases, findings } = report;
  const nowhere = findingLines(findings, null);
  return [
    headline(report),
    ...databases.flatMap((database) => databaseLines(database, findings)),
    ...findings.flatMap(({ kind, database, cause }) => (kind === 'file-gone' ? [`${database}: ${cause}`] : [])),
    ...(nowhere.length > 0 ? ['In no database that the server lists:', ...nowhere] : []),
  ];
}

import {
  findingId,
  type DatabaseStatus,
  type Finding,
  type RelayReport,
  type StatusReport,
  type WebhookStatus,
} from '../webhooks/health/report.ts';
import { counted, formatCount } from '../webhooks/text/format.ts';
import { describeFailure } from './failure.ts';

const indented = (lines: (string | null | undefined)[]): string[] =>
  lines.flatMap((line) => (line ? [' '.repeat(11) + line] : []));

function webhookLines(webhook: WebhookStatus): string[] {
  const { id, name, table, url, doorbell, state, queued, cause, nextStep, lastError } = webhook;
  const queue = queued > 0 ? `, ${formatCount(queued)} queued` : '';
  const quote =
    lastError && `Error ${lastError.code} after ${counted(lastError.attempts, 'attempt')}: ${lastError.message}`;
  return [
    `  ${state.padEnd(8)} ${name ?? 'Webhook'} (id ${id}${doorbell ? ', doorbell' : ''}), ${table} -> ${url}${queue}`,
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

const isOfRelayed = ({ id }: Finding): boolean => id.startsWith('relayed/');

function relayLines(
  { url, database, store, doorbells, webhooks, warnings, error }: RelayReport,
  findings: readonly Finding[],
): string[] {
  if (error) return [`Relay at ${url}: not checked`, `  Could not find out: ${describeFailure(error)}`];
  return [
    `Relay at ${url}: ${counted(webhooks.length, 'relayed webhook')}`,
    ...webhooks.flatMap(({ key, name, table, to, state, queued, failed }) => {
      const counts = Object.entries({ queued, failed }).map(([word, count]) =>
        count > 0 ? `, ${formatCount(count)} ${word}` : '',
      );
      const own = findings.filter(
        ({ kind, id }) => kind === 'relayed' && id.startsWith(`${findingId('relayed', key)}/`),
      );
      return [
        `  ${state.padEnd(8)} ${name ? `${name} (key ${key})` : key}, ${table} -> ${to}${counts.join('')}`,
        ...indented(own.flatMap(({ cause, nextStep }) => [cause, nextStep])),
      ];
    }),
    ...findingLines(findings, database),
    ...doorbells.flatMap(({ table, state, cause, nextStep }) => [
      `  ${state.padEnd(8)} Doorbell for ${table}`,
      ...indented([cause, nextStep]),
    ]),
    ...(store ? [`  ${store.state.padEnd(8)} Store`, ...indented([store.cause, store.nextStep])] : []),
    ...warnings.map((warning) => `  Warning: ${warning}`),
  ];
}

export function totalOf({ databases, relay }: StatusReport): string {
  const webhooks = databases.flatMap((database) => database.webhooks);
  const doorbells = webhooks.filter(({ doorbell }) => doorbell).length;
  const parts = [
    counted(webhooks.length - doorbells, 'webhook'),
    ...(relay ? [counted(relay.webhooks.length, 'relayed webhook')] : []),
    ...(doorbells > 0 ? [counted(doorbells, 'doorbell')] : []),
  ];
  return `${new Intl.ListFormat('en-GB').format(parts)} in ${counted(databases.length, 'database')}.`;
}

/** Monitors show the first line alone. */
function headline(report: StatusReport): string {
  const { status, findings, error } = report;
  if (error && status !== 'problem') return `UNKNOWN: ${describeFailure(error)}`;
  const places = findings.flatMap((finding) =>
    finding.status === status ? (finding.kind === 'relay' ? 'the relay' : (finding.database ?? [])) : [],
  );
  const names = [...new Set(places)].join(', ');
  if (status === 'problem') return `PROBLEM: webhooks need attention${names && ` in ${names}`}.`;
  return status === 'unknown' ? `UNKNOWN: could not check ${names}.` : `OK: ${totalOf(report)}`;
}

export function statusLines(report: StatusReport): string[] {
  const { status, databases, error, relay } = report;
  const findings = report.findings.filter((finding) => !isOfRelayed(finding));
  const nowhere = findingLines(findings, null);
  return [
    headline(report),
    ...(error && status === 'problem' ? [`Could not check the server: ${describeFailure(error)}`] : []),
    ...databases.flatMap((database) => databaseLines(database, findings)),
    ...findings.flatMap(({ kind, database, cause }) => (kind === 'file-gone' ? [`${database}: ${cause}`] : [])),
    ...(nowhere.length > 0 ? ['In no database that the server lists:', ...nowhere] : []),
    ...(relay ? relayLines(relay, report.findings.filter(isOfRelayed)) : []),
  ];
}

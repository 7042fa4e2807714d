import type { Finding, StatusReport } from '../webhooks/health/report.ts';
import { NAGIOS_CODES, nagiosLine } from './nagios-line.ts';
import { totalOf } from './status-lines.ts';

function describe({ database, webhook, cause }: Finding): string {
  const place = [database, webhook].filter(Boolean).join(', ');
  return place ? `${place}: ${cause}` : cause;
}

function performanceData({ databases, findings, error, relay }: StatusReport, maxQueued: number | undefined): string {
  const holders = [...databases, ...(relay ? [relay] : [])];
  const queues = holders.flatMap(({ webhooks }) => webhooks.map(({ queued }) => queued));
  // U is the plugins' word for a value that could not be found out. A graph must not show it as an empty queue.
  const isBlind =
    error !== null || relay?.error || databases.every((database) => database.error && database.webhooks.length === 0);
  const values = {
    webhooks: queues.length,
    problems: findings.filter(({ status }) => status === 'problem').length,
    warnings: holders.flatMap(({ warnings }) => warnings).length,
    queued: queues.reduce((sum, queued) => sum + queued, 0),
    longest_queue: queues.reduce((a, b) => Math.max(a, b), 0),
  };
  return Object.entries(values)
    .map(([label, value]) => {
      const critical = label === 'longest_queue' ? (maxQueued ?? '') : '';
      return `${label}=${isBlind ? 'U' : value};;${critical};0`;
    })
    .join(' ');
}

/** The one line and the exit code of a Nagios plugin. */
export function nagiosResult(report: StatusReport, maxQueued?: number): { line: string; exitCode: number } {
  const { status, databases, findings, relay } = report;
  const warnings = [
    ...databases.flatMap(({ name, warnings: texts }) => texts.map((text) => `${name}: ${text}`)),
    ...(relay?.warnings ?? []),
  ];
  const levels = { problem: 'CRITICAL', unknown: 'UNKNOWN', ok: warnings.length > 0 ? 'WARNING' : 'OK' } as const;
  const reasons = status === 'ok' ? warnings : findings.filter((finding) => finding.status === status).map(describe);
  const level = levels[status];
  const line = `${nagiosLine(level, reasons.join(' ') || totalOf(report))} | ${performanceData(report, maxQueued)}`;
  return { line, exitCode: NAGIOS_CODES[level] };
}

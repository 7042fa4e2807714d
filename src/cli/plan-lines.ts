import { refText } from '../filemaker/webhook.ts';
import { leftoverReasons, rowIdsOf } from '../webhooks/edit/leftovers.ts';
import type { ApplyOptions, Result } from '../webhooks/manifest/apply-options.ts';
import { actionLabel, summaryOf, type Step } from '../webhooks/manifest/step.ts';
import { formatRowIds } from '../webhooks/records/row-ids.ts';
import { counted } from '../webhooks/text/format.ts';
import { describeFailure } from './failure.ts';

const MARKS = { create: '+', change: '~', unchanged: '=', 'only-on-server': '?', invalid: '!' };

function stepLines(step: Step, { prune }: ApplyOptions): string[] {
  const { action, title, table, url, existing, relayed, drops } = step;
  const isKept = action === 'only-on-server' && !prune;
  const heading = action === 'only-on-server' && prune ? '- Delete' : `${MARKS[action]} ${actionLabel(step)}`;
  const details = [
    ...step.changes.map(({ label, before, after }) =>
      action === 'create' ? `${label}: ${after}` : `${label}: ${before || '(none)'} -> ${after || '(none)'}`,
    ),
    ...step.problems,
    ...(drops > 0 && !isKept ? [`Drops ${counted(drops, relayed ? 'undelivered event' : 'queued change')}.`] : []),
    ...step.notes.map((note) => `Note: ${note}`),
  ];
  const id = existing ? ` (id ${refText(existing.webhook)})` : relayed ? ' (relayed)' : '';
  return [`${heading}: ${title}${id}, ${table} -> ${url}`, ...details.map((line) => `    ${line}`)];
}

export function planLines(steps: readonly Step[], options: ApplyOptions): string[] {
  return [...steps.flatMap((step) => stepLines(step, options)), summaryOf(steps, options.prune)];
}

export function resultLines({ step, message, error, leftovers }: Result): string[] {
  // Once dropped, these are recorded nowhere else.
  const lost = Object.entries(leftoverReasons).flatMap(([reason, words]) => {
    const group = leftovers.filter((leftover) => leftover.reason === reason);
    const rows = [...new Set(group.map(({ operation }) => operation))].map((operation) => {
      const rowIds = rowIdsOf(group.filter((leftover) => leftover.operation === operation));
      return `${operation} ${formatRowIds(rowIds)}`.trim();
    });
    const detail = group[0]?.detail ? ` (${group[0].detail})` : '';
    return group.length > 0 ? [`    ${words}${detail}: ${rows.join('; ')}`] : [];
  });
  return [`${step.title}: ${error ? `Failed. ${describeFailure(error)}` : message}`, ...lost];
}

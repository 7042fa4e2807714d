// The rules by which the page, `status` and the relay's own alerts judge a relayed webhook.
import { counted, formatCount } from '../text/format.ts';
import type { HeldRecords, RelayedWebhook, RelayStatus } from './api.ts';
import { withoutResult } from './script-summary.ts';

/** Worst first. */
export type RelayedState = 'held' | 'failing' | 'stalled' | 'paused' | 'starting' | 'waiting' | 'healthy';

export interface RelayedFinding {
  kind:
    | 'schema'
    | 'deletions'
    | 'mirror'
    | 'loop'
    | 'gone'
    | 'server'
    | 'reading'
    | 'receiver'
    | 'failed'
    | 'stalled'
    | 'backlog';
  state: RelayedState;
  cause: string;
  nextStep: string;
}

export interface RelayedLimits {
  /** In seconds. */
  stallAfter?: number;
  maxQueued?: number;
}

function readingFindings({ reading, definition }: RelayedWebhook): RelayedFinding[] {
  const { trouble, heldDeletions, mirrorDiffers } = reading;
  const findings: RelayedFinding[] = [];
  if (trouble) {
    const { kind, cause, nextStep } = trouble;
    findings.push({ kind, state: kind === 'schema' ? 'held' : 'failing', cause, nextStep });
  }
  if (heldDeletions) {
    findings.push({
      kind: 'deletions',
      state: 'held',
      cause: `${formatCount(heldDeletions.count)} of ${formatCount(heldDeletions.of)} records are gone from the table or its filter. Their deletions are held back.`,
      nextStep: 'Check that this was meant, then send or discard the deletions on the webhook’s page.',
    });
  }
  if (mirrorDiffers && 'mirror' in definition.to) {
    const cause = 'The last comparison found that the SQL table is not equal to FileMaker’s.';
    findings.push({ kind: 'mirror', state: 'failing', cause, nextStep: 'Mend it, or verify it again.' });
  }
  return findings;
}

function loopFinding({ count, rowIds }: HeldRecords): RelayedFinding {
  const others = count > 3 ? ` and ${formatCount(count - 3)} more` : '';
  const records = `${count === 1 ? 'record' : 'records'} with ROWID ${rowIds.slice(0, 3).join(', ')}${others}`;
  return {
    kind: 'loop',
    state: 'held',
    cause: `The script edits the record that set it off, in a loop. The relay holds the ${records}. Other records are still sent.`,
    nextStep:
      'Make the script leave the chosen fields alone, or take those that it changes out of the webhook, along with any modification timestamp. Then release the held records on the webhook’s page.',
  };
}

function sendingFinding(webhook: RelayedWebhook, now: number, limits: RelayedLimits): RelayedFinding | undefined {
  const { paused, sending, retrying, pending, pendingSince } = webhook;
  const { stallAfter = 60, maxQueued = Infinity } = limits;
  const isScript = 'script' in webhook.definition.to;
  if (paused === 'gone') {
    const cause = 'The receiver answered 410 Gone, which paused the webhook.';
    return { kind: 'gone', state: 'held', cause, nextStep: 'Correct the destination if it has moved, then resume.' };
  }
  if (paused === null && pending > 0) {
    if (sending.outage && isScript) {
      const nextStep = 'Its history shows what FileMaker answered. The waiting events follow once the script runs.';
      return {
        kind: 'receiver',
        state: 'failing',
        cause: `The script cannot be run: ${withoutResult(sending.outage.summary)}`,
        nextStep,
      };
    }
    if (sending.outage && 'mirror' in webhook.definition.to) {
      const cause = `The mirror cannot be written. ${sending.outage.summary}`;
      const nextStep = 'Check the SQL database. Nothing is lost: the waiting changes follow as soon as it works.';
      return { kind: 'receiver', state: 'failing', cause, nextStep };
    }
    if (sending.outage) {
      const nextStep = 'Check the receiver. Nothing is lost: the waiting events follow as soon as it answers.';
      return { kind: 'receiver', state: 'failing', cause: `The receiver is down: ${sending.outage.summary}`, nextStep };
    }
    // One failure that the first retry mends is no reason to wake anybody.
    if (retrying && retrying.attempts > 1) {
      const subject = retrying.rowId === null ? 'An event' : `The record with ROWID ${retrying.rowId}`;
      const cause = `${subject} has failed ${counted(retrying.attempts, 'time')}: ${withoutResult(retrying.summary)}`;
      return { kind: 'receiver', state: 'failing', cause, nextStep: 'Its history shows what the receiver answered.' };
    }
    if (now - Math.max(pendingSince ?? now, sending.lastDeliveredAt ?? 0) > stallAfter * 1000) {
      const cause = `${counted(pending, 'event is', 'events are')} waiting, and none has been delivered for over ${counted(stallAfter, 'second')}.`;
      const ofReceiver =
        sending.notBefore > now ? 'The receiver asked for this wait.' : 'Check that the receiver answers.';
      const nextStep =
        (sending.scriptBusyUntil ?? 0) > now
          ? 'The script seems to be running still. Check it in the Admin Console.'
          : ofReceiver;
      return { kind: 'stalled', state: 'stalled', cause, nextStep };
    }
  }
  if (pending <= maxQueued) return undefined;
  const cause = `${counted(pending, 'event is', 'events are')} waiting, over the limit of ${formatCount(maxQueued)}.`;
  const nextStep = paused ? 'Resume the webhook.' : 'Let more records go in parallel, or make the receiver quicker.';
  return { kind: 'backlog', state: 'stalled', cause, nextStep };
}

/** Each finding needs a person. `now` is the relay's own time, from its status. */
export function relayedHealth(
  webhook: RelayedWebhook,
  now: number,
  limits: RelayedLimits = {},
): { state: RelayedState; findings: RelayedFinding[] } {
  const findings = readingFindings(webhook);
  if (webhook.heldRecords) findings.push(loopFinding(webhook.heldRecords));
  const ofSending = sendingFinding(webhook, now, limits);
  if (ofSending) findings.push(ofSending);
  if (webhook.failed > 0) {
    const cause = `${counted(webhook.failed, 'event')} ran out of retries.`;
    findings.push({
      kind: 'failed',
      state: 'failing',
      cause,
      nextStep: 'Mend the receiver, then replay from the history.',
    });
  }
  const worst = (['held', 'failing', 'stalled'] as const).find((state) =>
    findings.some((each) => each.state === state),
  );
  const busy = webhook.pending > 0 ? 'waiting' : 'healthy';
  return { state: worst ?? (webhook.paused ? 'paused' : webhook.reading.filled ? busy : 'starting'), findings };
}

/** What is wrong with the relay itself. `id` stays the same for as long as a problem lasts. */
export function relayFindings({
  storeTrouble,
  doorbells,
}: Pick<RelayStatus, 'storeTrouble' | 'doorbells'>): { id: string; cause: string; nextStep: string }[] {
  return [
    ...(storeTrouble ? [{ id: 'store', ...storeTrouble }] : []),
    ...doorbells.flatMap(({ table, trouble }) => (trouble ? [{ id: `doorbell:${table}`, ...trouble }] : [])),
  ];
}

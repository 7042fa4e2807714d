import { counted } from '../webhooks/text/format.ts';
import type { Alert } from './alerts/alert.ts';
import type { Problem } from './problem.ts';
import type { Change } from './tracker.ts';

/** An alert can arrive late, and be read in any time zone. */
export function timeText(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
}

function durationText(milliseconds: number): string {
  const seconds = Math.max(1, Math.round(milliseconds / 1000));
  if (seconds < 120) return counted(seconds, 'second');
  return seconds < 7200 ? counted(Math.round(seconds / 60), 'minute') : counted(Math.round(seconds / 3600), 'hour');
}

function webhookName({ webhook }: Problem): string | null {
  return webhook?.name ?? webhook?.key ?? null;
}

function linesOf(change: Change): (string | null | undefined | false)[] {
  const { cause, nextStep, detail } = change.problem;
  if (change.event === 'recovered') {
    const lasted = durationText(change.until - change.since);
    return [`It ended at ${timeText(change.until)}, after ${lasted}.`, `The problem was: ${cause}`];
  }
  return [
    cause,
    nextStep && `Next step: ${nextStep}`,
    `Since ${timeText(change.since)}.`,
    change.holdMs !== undefined &&
      `It keeps coming back, so it will count as ended only after ${durationText(change.holdMs)} without it.`,
    detail && `Detail: ${detail}`,
  ];
}

export function alertOf(change: Change, origin: string, server: string): Alert {
  const { event, problem } = change;
  const webhook = webhookName(problem);
  const subject = [webhook, problem.database].filter(Boolean).join(' in ');
  const place = subject ? `${subject} on ${server}` : origin === 'server' ? server : `${origin} for ${server}`;
  return {
    event,
    problemId: `${origin}/${problem.id}`,
    title: `${event === 'problem' ? 'Problem' : 'Recovered'}: ${place}`,
    lines: linesOf(change).flatMap((line) => line || []),
    database: problem.database,
    webhook,
  };
}

/** It has the form of a problem, so that it takes the path that a real one would. */
export function testAlert(): Alert {
  return {
    event: 'problem',
    problemId: 'test',
    title: 'Test alert from fm-webhooks',
    lines: ['This is only a test. Alerts about FileMaker webhooks will arrive here.'],
    database: null,
    webhook: null,
  };
}

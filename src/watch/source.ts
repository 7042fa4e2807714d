import { hideUrlSecrets } from '../webhooks/definition/url-secrets.ts';
import type { Check } from '../webhooks/health/status.ts';
import { findingId } from '../webhooks/health/report.ts';
import { messageOf } from './alerts/alert.ts';
import type { Metric } from './metrics.ts';
import type { Findings, Problem } from './problem.ts';
import { within } from './within.ts';

/** Something else to watch beside FileMaker's webhooks, such as the relay. It is asked each round. */
export interface Source {
  /** For alerts about the source itself, as in `the relay`. */
  name: string;
  /** All that is wrong now. It throws when it cannot tell, which ends no problem and is itself reported. */
  problems: () => Problem[] | Promise<Problem[]>;
  gauges?: () => Metric[] | Promise<Metric[]>;
  /** Whether the source accounts for a FileMaker webhook that has disappeared, so that nobody need be told. */
  mayDisappear?: (webhook: { database: string; key: string | null; name: string }) => boolean;
}

const CANNOT_TELL_ID = 'watcher/cannot-tell';

export async function sourceFindings(source: Source, limitMs: number): Promise<Findings> {
  try {
    const problems = await within(limitMs, source.problems());
    if (!problems) throw new Error('It did not answer in time.');
    return { problems, outcomeOf: () => 'ended' };
  } catch (error) {
    const problem: Problem = {
      id: CANNOT_TELL_ID,
      database: null,
      webhook: null,
      cause: `Could not find out how ${source.name} is doing.`,
      nextStep: 'Read its log.',
      detail: messageOf(error).replace(/\w+:\/\/\S+/g, hideUrlSecrets),
      needsSecondLook: true,
    };
    return { problems: [problem], outcomeOf: () => 'unknown' };
  }
}

/** None when the source cannot tell: an old value would pass for a current one. */
export async function sourceGauges(source: Source, limitMs: number): Promise<Metric[]> {
  try {
    return (await within(limitMs, source.gauges?.())) ?? [];
  } catch {
    return [];
  }
}

/** The check, as if the webhooks that the source accounts for had been forgotten. */
export function withoutAccountedFor(check: Check, { mayDisappear }: Source): Check {
  const ids = new Set<string>();
  const files = check.memory.files.map((file) => ({
    ...file,
    webhooks: file.webhooks.filter(({ goneSince, identity, key = null, title }) => {
      if (goneSince === undefined || !mayDisappear?.({ database: file.name, key, name: title })) return true;
      ids.add(findingId('webhook', file.name, identity));
      return false;
    }),
  }));
  return {
    report: { ...check.report, findings: check.report.findings.filter(({ id }) => !ids.has(id)) },
    memory: { ...check.memory, files },
    forgotten: [...check.forgotten, ...ids],
  };
}

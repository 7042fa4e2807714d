// What each finding means for the webhooks of the file that was tested.
import type { Webhook } from '../../filemaker/webhook.ts';
import { isTemporary, titleOf } from '../definition/identity.ts';
import { UNKNOWN } from '../probes/findings.ts';
import { someOf } from '../text/format.ts';
import { formatMilliseconds } from './durations.ts';
import type { LiveResult } from './live-test.ts';
import { EXPLAINED, TOPICS, type Wording } from './wordings.ts';

export interface Meaning {
  topic: string;
  /** `risk`: a change can be lost, or a receiver misled, with no error anywhere. */
  level: 'risk' | 'fact' | 'unknown';
  text: string;
  /** Which of the user's webhooks it concerns, as a sentence. */
  concerns?: string;
}

const unknown = (topic: string): Meaning => ({ topic, level: 'unknown', text: 'The test could not tell.' });

function listConcerned(webhooks: Webhook[]): string {
  if (webhooks.length === 0) return 'Concerns none of this file’s webhooks at present.';
  return `Concerns ${someOf(webhooks.map(titleOf))}.`;
}

function explainQuirk(
  name: (typeof EXPLAINED)[number],
  { quirks }: LiveResult,
  webhooks: Webhook[] | undefined,
): Meaning {
  const { topic, wordings, appliesTo } = TOPICS[name];
  const isAboutLimit = name === 'afterMaxAttempts';
  if (isAboutLimit && quirks.advancedOptions === 'ignored')
    return { topic, level: 'fact', text: 'This server ignores a limit on attempts: it goes on retrying past it.' };
  const wording = new Map<string, Wording>(Object.entries(wordings)).get(String(quirks[name]));
  if (!wording) return unknown(topic);
  const [level, text] = wording;
  if (isAboutLimit && quirks.advancedOptions === 'hidden')
    return { topic, level, text, concerns: 'This server does not show which webhooks have a limit.' };
  if (!appliesTo || !webhooks) return { topic, level, text };
  const concerned = webhooks.filter(appliesTo);
  return { topic, level, text, concerns: listConcerned(concerned) };
}

function explainTiming(
  topic: string,
  milliseconds: number | typeof UNKNOWN,
  say: (duration: string) => string,
): Meaning {
  return milliseconds === UNKNOWN
    ? unknown(topic)
    : { topic, level: 'fact', text: say(formatMilliseconds(milliseconds)) };
}

/** Risks come first, and what is unknown last. Without the list of webhooks, none is named. */
export function explainFindings(result: LiveResult, webhooks: Webhook[] | undefined): Meaning[] {
  const { retryMs, deliveryMs } = result.timings;
  const own = webhooks?.filter((webhook) => !isTemporary(webhook));
  const meanings = [
    ...EXPLAINED.map((name) => explainQuirk(name, result, own)),
    explainTiming(
      'Retries',
      retryMs,
      (duration) =>
        `The first retries of a failed delivery come about ${duration} apart. A receiver that is down gets called that often.`,
    ),
    explainTiming(
      'Delivery time',
      deliveryMs,
      (duration) =>
        `A change reached the receiver about ${duration} after it was written, with nothing queued before it.`,
    ),
  ];
  return ['risk', 'fact', 'unknown'].flatMap((level) => meanings.filter((meaning) => meaning.level === level));
}

export function hasFindings(result: LiveResult): boolean {
  return explainFindings(result, undefined).some(({ level }) => level !== 'unknown');
}

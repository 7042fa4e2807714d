import {
  CircleCheck,
  CircleHelp,
  CirclePause,
  CircleX,
  Clock,
  Hand,
  Hourglass,
  Snowflake,
  TriangleAlert,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import type { HealthState } from '../../../webhooks/health/health.ts';
import type { RelayedState } from '../../../webhooks/relayed/health.ts';
import { quoteError } from '../../../webhooks/text/format.ts';
import type { Healths } from '../../data/use-health.ts';
import { Badge, type Tone } from '../../ui/badge.tsx';
import { Notice } from '../../ui/notice.tsx';

export type AnyState = HealthState | RelayedState;

/** Worst first. */
export const healthStyles: Record<AnyState, { label: string; tone: Tone; icon: LucideIcon; meaning: string }> = {
  frozen: {
    label: 'Frozen',
    tone: 'danger',
    icon: Snowflake,
    meaning: 'Its own definition fails. It never clears until it is repaired.',
  },
  held: { label: 'Held', tone: 'danger', icon: Hand, meaning: 'The relay waits for a person to decide or edit.' },
  failing: {
    label: 'Failing',
    tone: 'danger',
    icon: CircleX,
    meaning: 'Deliveries fail. FileMaker retries, and the queue clears once the cause is mended.',
  },
  stalled: {
    label: 'Stalled',
    tone: 'danger',
    icon: CirclePause,
    meaning: 'Its queue has not moved for a minute, though FileMaker reports no error.',
  },
  'at-risk': {
    label: 'At risk',
    tone: 'warn',
    icon: TriangleAlert,
    meaning: 'Its definition will fail at the next change.',
  },
  unknown: {
    label: 'Unknown',
    tone: 'neutral',
    icon: CircleHelp,
    meaning: 'Nothing has failed, but its definition could not be checked.',
  },
  paused: { label: 'Paused', tone: 'neutral', icon: CirclePause, meaning: 'Changes are kept until it is resumed.' },
  starting: { label: 'Starting', tone: 'info', icon: Hourglass, meaning: 'Its first sweep has not ended yet.' },
  waiting: { label: 'Waiting', tone: 'info', icon: Clock, meaning: 'Changes are queued, and none has failed.' },
  healthy: { label: 'Healthy', tone: 'ok', icon: CircleCheck, meaning: 'Nothing is queued.' },
};

export const allStates = Object.keys(healthStyles).filter((state): state is AnyState => state in healthStyles);

const RELAYED_MEANINGS: Partial<Record<AnyState, string>> = {
  failing: 'The relay cannot read or deliver some changes. It keeps them.',
  stalled: 'Events are waiting, and none has been delivered for a minute.',
  unknown: 'The relay itself is in trouble.',
};

interface HealthBadgeProps {
  state: AnyState;
  count?: number;
  isRelayed?: boolean;
}

export function HealthBadge({ state, count, isRelayed }: HealthBadgeProps): ReactNode {
  const { label, tone, icon, meaning } = healthStyles[state];
  return (
    <Badge tone={tone} icon={icon} title={(isRelayed && RELAYED_MEANINGS[state]) || meaning}>
      {count === undefined ? label : `${count} ${label.toLowerCase()}`}
    </Badge>
  );
}

export function RelayedBadge(): ReactNode {
  return (
    <Badge tone="accent" title="The relay sends it, with history, retries and signatures">
      Relayed
    </Badge>
  );
}

export function DoorbellBadge(): ReactNode {
  return <Badge title="FileMaker tells the relay of changes through it. The relay looks after it.">Doorbell</Badge>;
}

/** Says why some webhooks read as Unknown. */
export function UncheckedNotice({ health }: { health: Healths }): ReactNode {
  if (!health.error) return null;
  const { message, code, detail } = toFileMakerError(health.error);
  return (
    <Notice
      tone="warn"
      title="Not every definition could be checked, so a webhook may be at risk without showing it."
      quote={quoteError(code, detail)}
    >
      {message} Refresh to try again.
    </Notice>
  );
}

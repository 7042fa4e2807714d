import {
  CircleCheck,
  CircleHelp,
  CirclePause,
  CircleX,
  Clock,
  Snowflake,
  TriangleAlert,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import type { HealthState } from '../../../webhooks/health/health.ts';
import { quoteError } from '../../../webhooks/text/format.ts';
import type { Healths } from '../../data/use-health.ts';
import { Badge, type Tone } from '../../ui/badge.tsx';
import { Notice } from '../../ui/notice.tsx';

export const healthStyles: Record<HealthState, { label: string; tone: Tone; icon: LucideIcon; meaning: string }> = {
  frozen: {
    label: 'Frozen',
    tone: 'danger',
    icon: Snowflake,
    meaning: 'Its own definition fails. It never clears until it is repaired.',
  },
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
  waiting: { label: 'Waiting', tone: 'info', icon: Clock, meaning: 'Changes are queued, and none has failed.' },
  healthy: { label: 'Healthy', tone: 'ok', icon: CircleCheck, meaning: 'Nothing is queued.' },
};

export function HealthBadge({ state, count }: { state: HealthState; count?: number }): ReactNode {
  const { label, tone, icon, meaning } = healthStyles[state];
  return (
    <Badge tone={tone} icon={icon} title={meaning}>
      {count === undefined ? label : `${count} ${label.toLowerCase()}`}
    </Badge>
  );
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

import { ArrowRightFromLine, CircleCheck, CircleMinus, CircleX, Clock, Repeat, RotateCw } from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EventState, RelayEvent } from '../../../webhooks/relayed/api.ts';
import { Badge, type Tone } from '../../ui/badge.tsx';

type Style = { label: string; tone: Tone; icon: LucideIcon; meaning: string };

export const eventStyles: Record<EventState, Style> = {
  pending: { label: 'Waiting', tone: 'info', icon: Clock, meaning: 'It has yet to be sent.' },
  delivered: { label: 'Delivered', tone: 'ok', icon: CircleCheck, meaning: 'The receiver accepted it.' },
  failed: { label: 'Failed', tone: 'danger', icon: CircleX, meaning: 'It is not tried again unless you replay it.' },
  superseded: {
    label: 'Superseded',
    tone: 'neutral',
    icon: ArrowRightFromLine,
    meaning: 'It failed, and a newer event of its record took its place.',
  },
  replayed: { label: 'Replayed', tone: 'neutral', icon: Repeat, meaning: 'It failed, and a copy was queued.' },
  dismissed: { label: 'Dismissed', tone: 'neutral', icon: CircleMinus, meaning: 'It failed, and was given up.' },
};

const RETRYING: Style = { label: 'Retrying', tone: 'warn', icon: RotateCw, meaning: 'It failed, and is tried again.' };

export function styleOf({ state, attempts }: RelayEvent): Style {
  return state === 'pending' && attempts > 0 ? RETRYING : eventStyles[state];
}

export function EventBadge({ event }: { event: RelayEvent }): ReactNode {
  const { label, tone, icon, meaning } = styleOf(event);
  return (
    <Badge tone={tone} icon={icon} title={meaning}>
      {label}
    </Badge>
  );
}

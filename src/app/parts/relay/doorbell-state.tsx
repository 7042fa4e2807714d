import { BellOff, BellRing, Clock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Doorbell, RelayStatus } from '../../../webhooks/relayed/api.ts';
import { Badge } from '../../ui/badge.tsx';
import { Notice } from '../../ui/notice.tsx';

const STYLES = {
  ringing: { label: 'Ringing', tone: 'ok', icon: BellRing, meaning: 'FileMaker tells the relay of each change.' },
  unproven: { label: 'Unproven', tone: 'neutral', icon: Clock, meaning: 'No ring has arrived yet.' },
  silent: { label: 'Silent', tone: 'warn', icon: BellOff, meaning: 'Changes wait for the next sweep.' },
  none: { label: 'None', tone: 'neutral', icon: BellOff, meaning: 'Changes wait for the next sweep.' },
} as const;

export function doorbellOf(status: RelayStatus | undefined, table: string): Doorbell | undefined {
  return status?.doorbells.find((doorbell) => doorbell.table.toLowerCase() === table.toLowerCase());
}

export function DoorbellState({ doorbell }: { doorbell: Doorbell | undefined }): ReactNode {
  const { label, tone, icon, meaning } = STYLES[doorbell?.state ?? 'none'];
  return (
    <>
      <Badge tone={tone} icon={icon}>
        {label}
      </Badge>{' '}
      <span className="text-ink-soft">{meaning}</span>
    </>
  );
}

export function SilentDoorbellNotice({ doorbell }: { doorbell: Doorbell | undefined }): ReactNode {
  return (
    doorbell?.trouble && (
      <Notice tone="warn" title={doorbell.trouble.cause}>
        {doorbell.trouble.nextStep}
      </Notice>
    )
  );
}

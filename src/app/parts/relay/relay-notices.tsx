import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshRelay, useRelay } from '../../data/relay.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { SilentDoorbellNotice } from './doorbell-state.tsx';
import { formatMoment } from './time.ts';

/**
 * What is wrong with the relay as a whole: it refuses this login, does not answer, cannot write its store, or has a
 * silent doorbell. With `table`, only that table's doorbell counts.
 */
export function RelayNotices({ table }: { table?: string }): ReactNode {
  const database = useDatabase();
  const { view, error, updatedAt } = useRelay(database);
  const failure = error && toFileMakerError(error);
  const retry = (
    <Button small icon={RotateCw} onClick={() => void refreshRelay(database)}>
      Try again
    </Button>
  );
  if (failure?.status === 403) {
    return (
      <Notice
        tone="info"
        title="Relayed webhooks are hidden from this account."
        quote={failure.message.includes('--admins') ? undefined : failure.message}
      >
        To see them, sign in with the relay’s account, or have yours added to <code>--admins</code>. Direct webhooks
        work as usual.
      </Notice>
    );
  }
  if (failure) {
    const isSilent = failure.kind === 'unreachable';
    return (
      <Notice
        tone="danger"
        title={isSilent ? 'The relay does not answer.' : 'The relay cannot list its webhooks.'}
        quote={isSilent ? failure.detail : failure.message}
        actions={retry}
      >
        {isSilent && 'Check that it is running. It sends nothing while it is down, and catches up when it is back. '}
        {view ? `Relayed webhooks show as they were at ${formatMoment(updatedAt)}.` : 'Relayed webhooks are not shown.'}
      </Notice>
    );
  }
  const trouble = view?.status.storeTrouble;
  if (trouble) {
    return (
      <Notice tone="danger" title={trouble.cause}>
        {trouble.nextStep} It began at {formatMoment(trouble.since)}.
      </Notice>
    );
  }
  return view?.status.doorbells
    .filter((doorbell) => doorbell.table === (table ?? doorbell.table))
    .map((doorbell) => <SilentDoorbellNotice key={doorbell.table} doorbell={doorbell} />);
}

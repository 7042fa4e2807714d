import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { relayClient } from '../../data/relay.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { TextField } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { toast } from '../../ui/toasts.ts';
import { ConfirmDialog } from './confirm-dialog.tsx';

const WORDS = {
  replay: {
    verb: 'Replay',
    past: 'Replaying',
    effect: 'Each is sent again with the same webhook-id. One whose record has a newer event is left out.',
  },
  dismiss: {
    verb: 'Dismiss',
    past: 'Dismissed',
    effect: 'The receiver does not get them, and their alert ends. They stay in the history until it is pruned.',
  },
};

interface FailedDialogProps {
  row: RelayedRow;
  action: keyof typeof WORDS;
  onClose: () => void;
}

/** Replays or dismisses the events that ran out of retries since a time, and counts them first. */
export function FailedDialog({ row: { key, webhook }, action, onClose }: FailedDialogProps): ReactNode {
  const database = useDatabase();
  const { verb, past, effect } = WORDS[action];
  const [time, setTime] = useState({ text: '', isPartial: false });
  const since = Date.parse(time.text) || 0;
  const { data: count, error } = useQuery({
    queryKey: [database.name, 'relay', 'failed', key, since],
    queryFn: async () => (await relayClient(database)).failed(key, 'count', since),
    gcTime: 0,
  });
  const settling = useRelayAction((relay) => relay.failed(key, action, since), {
    inline: true,
    onDone: (settled) => {
      toast({ title: `${past} ${counted(settled, 'event')}.` });
      onClose();
    },
  });
  const timeProblem = time.isPartial ? 'Give both a date and a time, or neither.' : undefined;
  return (
    <ConfirmDialog
      title={`${verb} failed events`}
      description={effect}
      confirmLabel={count ? `${verb} ${counted(count, 'event')}` : verb}
      isDangerous={action === 'dismiss'}
      disabledReason={timeProblem ?? (!count && (count === 0 ? 'No event has failed' : 'They are not counted yet'))}
      action={settling}
      onClose={onClose}
    >
      <TextField
        label="Failed since"
        type="datetime-local"
        className="sm:max-w-60"
        hint="Leave it empty for all of them."
        error={timeProblem}
        onChange={({ target }) => setTime({ text: target.value, isPartial: target.validity.badInput })}
        onBlur={({ target }) => setTime({ text: target.value, isPartial: target.validity.badInput })}
      />
      <ErrorNotice error={error} />
      {!error && (
        <p role="status" className="font-medium">
          {count === undefined
            ? 'Counting…'
            : `${count === 0 ? 'No event' : counted(count, 'event')} ran out of retries${since ? ' since then' : ''}.`}
        </p>
      )}
      {action === 'replay' && webhook.paused && (
        <p className="text-ink-soft">They wait until you resume the webhook.</p>
      )}
    </ConfirmDialog>
  );
}

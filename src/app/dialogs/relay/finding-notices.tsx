import { Pencil, Play, Repeat } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RelayedFinding } from '../../../webhooks/relayed/health.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { relayDialogs } from './dialogs.ts';

/** Each thing that is wrong with a relayed webhook: its cause, the next step, and the button for that step. */
export function FindingNotices({ row }: { row: RelayedRow }): ReactNode {
  const { name } = useDatabase();
  const resuming = useRelayAction((relay) => relay.setPaused(row.key, false));
  const { retrying } = row.webhook;
  const edit = (variant: 'primary' | 'plain'): ReactNode => (
    <ButtonLink variant={variant} icon={Pencil} to={paths.editRelayed(name, row.key)}>
      Open the editor
    </ButtonLink>
  );
  const actions: Partial<Record<RelayedFinding['kind'], ReactNode>> = {
    schema: edit('primary'),
    gone: (
      <>
        {edit('plain')}
        <Button variant="primary" icon={Play} busy={resuming.isPending} onClick={() => resuming.mutate()}>
          Resume sending
        </Button>
      </>
    ),
    deletions: (
      <>
        <Button onClick={() => relayDialogs.deletions(row, 'keep')}>Discard them…</Button>
        <Button onClick={() => relayDialogs.deletions(row, 'send')}>Send them…</Button>
      </>
    ),
    loop: (
      <>
        {edit('primary')}
        <Button icon={Play} onClick={() => relayDialogs.release(row)}>
          Release…
        </Button>
      </>
    ),
    receiver: retrying && (
      <ButtonLink to={paths.relayed(name, row.key, { event: String(retrying.seq) })}>Show the attempts</ButtonLink>
    ),
    failed: (
      <>
        <Button onClick={() => relayDialogs.failed(row, 'dismiss')}>Dismiss…</Button>
        <Button variant="primary" icon={Repeat} onClick={() => relayDialogs.failed(row, 'replay')}>
          Replay…
        </Button>
      </>
    ),
  };
  return row.findings.map(({ kind, cause, nextStep }) => (
    <Notice key={kind} tone="danger" title={cause} actions={actions[kind]}>
      {nextStep}
    </Notice>
  ));
}

import { ScanLine, ScanSearch } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RelayStatus } from '../../../webhooks/relayed/api.ts';
import { formatDuration } from '../../../webhooks/text/duration.ts';
import { counted } from '../../../webhooks/text/format.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { useRelayAction } from '../../data/use-relay-action.ts';
import { doorbellOf, DoorbellState } from '../../parts/relay/doorbell-state.tsx';
import { formatMoment } from '../../parts/relay/time.ts';
import { soft } from '../../parts/webhook/source-facts.tsx';
import { Button } from '../../ui/button.tsx';
import { Facts, Section } from '../../ui/page.tsx';
import { toast } from '../../ui/toasts.ts';

/** How the relay learns of changes: the doorbell, and the sweeps. */
export function Watching({ row, status }: { row: RelayedRow; status: RelayStatus }): ReactNode {
  const { definition, reading } = row.webhook;
  const { sweep, lastSweep } = reading;
  const sweeping = useRelayAction(async (relay, deep: boolean) => {
    await relay.sweep(row.key, deep);
    toast({ title: `Asked for a ${deep ? 'deep ' : ''}sweep.`, detail: 'What it finds appears in the history.' });
  });
  const isAsking = (deep: boolean): boolean => sweeping.isPending && sweeping.variables === deep;
  return (
    <Section
      title="Finding changes"
      actions={
        <>
          <Button small icon={ScanLine} busy={isAsking(false)} onClick={() => sweeping.mutate(false)}>
            Sweep now
          </Button>
          <Button small icon={ScanSearch} busy={isAsking(true)} onClick={() => sweeping.mutate(true)}>
            Deep sweep now
          </Button>
        </>
      }
    >
      <Facts
        items={[
          ['Doorbell', <DoorbellState key="doorbell" doorbell={doorbellOf(status, definition.table)} />],
          [
            'Sweeps',
            <>
              Every {formatDuration(status.sweepEverySeconds * 1000)}{' '}
              {soft('· finds what the doorbell missed, and is less frequent on a slow table')}
            </>,
          ],
          [
            'Deep sweeps',
            <>
              {definition.deepSweepEvery ? `Every ${formatDuration(definition.deepSweepEvery * 1000)}` : 'On demand'}{' '}
              {soft('· reads every record, to find values that change without an edit')}
            </>,
          ],
          ['Under way', sweep !== null && `${counted(sweep.rows, 'record')} so far${sweep.deep ? ', deep' : ''}`],
          [
            'Last sweep',
            lastSweep ? (
              <>
                {formatMoment(lastSweep.endedAt)}{' '}
                {soft(
                  `· ${lastSweep.deep ? 'deep, ' : ''}${counted(lastSweep.rows, 'record')} in ${formatDuration(lastSweep.durationMs)}`,
                )}
              </>
            ) : (
              soft('None has ended yet')
            ),
          ],
        ]}
      />
    </Section>
  );
}

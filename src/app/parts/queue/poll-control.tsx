import { useQuery } from '@tanstack/react-query';
import { RotateCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useDatabase } from '../../data/open-database.ts';
import { pollInterval } from '../../data/poll-stats.ts';
import { refreshDatabase, webhooksQuery } from '../../data/queries.ts';
import { Button } from '../../ui/button.tsx';
import { Select } from '../../ui/field.tsx';
import { useStore } from '../../ui/store.ts';

const INTERVALS = [
  ['1000', 'Every second'],
  ['5000', 'Every 5 s'],
  ['15000', 'Every 15 s'],
  ['60000', 'Every minute'],
  ['0', 'Paused'],
] as const;

/** `asOf` is the time of what the screen shows, if that is not FileMaker's list. */
export function PollControl({ asOf }: { asOf?: number | undefined }): ReactNode {
  const database = useDatabase();
  const { dataUpdatedAt } = useQuery(webhooksQuery(database));
  const interval = useStore(pollInterval);
  const [isRefreshing, setRefreshing] = useState(false);
  return (
    <div className="ml-auto flex items-center gap-2">
      <span className="text-xs whitespace-nowrap text-ink-soft tabular-nums">
        As of {new Date(asOf ?? dataUpdatedAt).toLocaleTimeString()}
      </span>
      <Select
        label="Refresh interval"
        value={String(interval)}
        options={INTERVALS}
        onChange={(value) => pollInterval.set(Number(value))}
      />
      <Button
        icon={RotateCw}
        aria-label="Refresh webhooks and schema"
        busy={isRefreshing}
        onClick={() => {
          setRefreshing(true);
          void refreshDatabase(database).finally(() => setRefreshing(false));
        }}
      />
    </div>
  );
}

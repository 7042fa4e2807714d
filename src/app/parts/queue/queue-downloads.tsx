import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { toCsv } from '../../../webhooks/health/csv.ts';
import { exportRow, placeEntries, type ExportRow, type PlacedEntry } from '../../../webhooks/health/queue.ts';
import { useDatabase } from '../../data/open-database.ts';
import { Button } from '../../ui/button.tsx';
import { download, downloadJson } from '../../ui/download.ts';

export function Downloads({ what, rows }: { what: string; rows: () => ExportRow[] }): ReactNode {
  const file = `${useDatabase().name}-${what}`;
  return (
    <>
      <Button small icon={Download} aria-label="Download JSON" onClick={() => downloadJson(`${file}.json`, rows())}>
        JSON
      </Button>
      <Button small icon={Download} aria-label="Download CSV" onClick={() => download(`${file}.csv`, toCsv(rows()))}>
        CSV
      </Button>
    </>
  );
}

export function QueueDownloads({
  webhooks,
  keep = () => true,
}: {
  webhooks: readonly Webhook[];
  keep?: (entry: PlacedEntry) => boolean;
}): ReactNode {
  return (
    <Downloads
      what="queue"
      rows={() =>
        webhooks.flatMap((webhook) =>
          placeEntries(webhook.queue)
            .filter(keep)
            .map((entry) => exportRow(webhook, entry)),
        )
      }
    />
  );
}

import { useQuery } from '@tanstack/react-query';
import { Database as DatabaseIcon } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { toManifest } from '../../../webhooks/manifest/entry.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { databaseNamesQuery } from '../../data/queries.ts';
import { useSession } from '../../data/session.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { Labelled } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { PlanDialog } from './plan-dialog.tsx';

export function CopyDialog({ webhooks, onClose }: { webhooks: Webhook[]; onClose: () => void }): ReactNode {
  const { client } = useSession();
  const source = useDatabase();
  const names = useQuery(databaseNamesQuery(client));
  const [chosen, setChosen] = useState<string>();
  const [isPlanning, setPlanning] = useState(false);
  const manifest = useMemo(() => toManifest(webhooks), [webhooks]);
  const others = names.data?.filter((name) => name !== source.name) ?? [];
  const target = chosen ?? others[0];
  const title = `Copy ${counted(manifest.entries.length, 'webhook')}`;

  if (isPlanning && target !== undefined) {
    return (
      <PlanDialog
        title={`${title} to ${target}`}
        database={client.database(target)}
        scope={{ manifest, withRelay: false }}
        onBack={() => setPlanning(false)}
        onClose={onClose}
      />
    );
  }
  const reason =
    (manifest.entries.length === 0 && 'Temporary webhooks and doorbells are not copied') ||
    (target === undefined && 'There is no other database');
  return (
    <Dialog
      title={title}
      description="Secrets go along; queues stay here. You see a plan first."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" disabledReason={reason} onClick={() => setPlanning(true)}>
            Show plan
          </Button>
        </>
      }
    >
      <ErrorNotice error={names.error} onRetry={names.refetch} />
      {names.isPending && <Loading label="Loading the databases" />}
      {names.isSuccess && target === undefined && (
        <Empty icon={DatabaseIcon} title="This server lists no other database">
          To move webhooks to another server, export them here and import them there.
        </Empty>
      )}
      {target !== undefined && (
        <Labelled label="To database">
          {(control) => (
            <select
              {...control}
              ref={takeFocus}
              data-autofocus
              className="control"
              value={target}
              onChange={(event) => setChosen(event.target.value)}
            >
              {others.map((name) => (
                <option key={name} value={name}>
                  {name}
                </option>
              ))}
            </select>
          )}
        </Labelled>
      )}
    </Dialog>
  );
}

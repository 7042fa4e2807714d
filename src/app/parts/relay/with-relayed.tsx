import { Unplug, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import type { RelayedRow, RelayView } from '../../data/relay-view.ts';
import { useRelay } from '../../data/relay.ts';
import { ButtonLink } from '../../ui/button.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import { RelayNotices } from './relay-notices.tsx';

interface WithRelayedProps {
  webhookKey: string;
  children: (row: RelayedRow, view: RelayView) => ReactNode;
}

/** Finds a relayed webhook for its page, or shows a page that says why it cannot. */
export function WithRelayed({ webhookKey, children }: WithRelayedProps): ReactNode {
  const database = useDatabase();
  const { isOffered, view, rows, error } = useRelay(database);
  const row = rows.find(({ key }) => key === webhookKey);
  if (view && row) return children(row, view);

  const back = <ButtonLink to={paths.webhooks(database.name)}>Show all webhooks</ButtonLink>;
  return (
    <Page title="Relayed webhook" parent={{ label: 'Webhooks', to: paths.webhooks(database.name) }}>
      <RelayNotices />
      {!isOffered && (
        <Empty icon={Unplug} title="No relay serves this file here" action={back}>
          Open this link at the address of the file’s relay.
        </Empty>
      )}
      {isOffered && !error && !view && <Loading label="Asking the relay" />}
      {view && !error && (
        <Empty icon={SearchX} title={`No relayed webhook has the key ${webhookKey}`} action={back}>
          It may have been deleted.
        </Empty>
      )}
    </Page>
  );
}

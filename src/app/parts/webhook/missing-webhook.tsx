import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { headerOf, REPLACES_HEADER } from '../../../webhooks/definition/identity.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { ButtonLink } from '../../ui/button.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty } from '../../ui/states.tsx';

export function MissingWebhook({ id }: { id: string }): ReactNode {
  const { name } = useDatabase();
  const successor = useWebhookList().webhooks.find(({ headers }) =>
    headerOf(headers, REPLACES_HEADER)?.startsWith(`${id}.`),
  );
  return (
    <Page title={`Webhook ${id}`} parent={{ label: 'Webhooks', to: paths.webhooks(name) }}>
      <Empty
        icon={SearchX}
        title="No webhook has this id"
        action={
          <>
            {successor && (
              <ButtonLink variant="primary" to={paths.webhook(name, successor)}>
                Open its successor, id {successor.id}
              </ButtonLink>
            )}
            <ButtonLink to={paths.webhooks(name)}>Show all webhooks</ButtonLink>
          </>
        }
      >
        It was deleted, or an edit gave it a new id.
      </Empty>
    </Page>
  );
}

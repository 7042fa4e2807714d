import { Trash2 } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { useRelay } from '../../data/relay.ts';
import { useHealth } from '../../data/use-health.ts';
import { DiagnosisNotices } from '../../dialogs/diagnosis-notices.tsx';
import { dialogs } from '../../dialogs/dialogs.ts';
import { doorbellOf, DoorbellState, SilentDoorbellNotice } from '../../parts/relay/doorbell-state.tsx';
import { DoorbellBadge, HealthBadge } from '../../parts/webhook/health-badge.tsx';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Facts, Page, Section } from '../../ui/page.tsx';
import { Definition } from './definition.tsx';
import { PendingOperations } from './pending-operations.tsx';

/** It can only be deleted, which is for a relay that is gone for good. */
export function DoorbellDetails({ webhook }: { webhook: Webhook }): ReactNode {
  const database = useDatabase();
  const { view, rows } = useRelay(database);
  const health = useHealth(
    database,
    useMemo(() => [webhook], [webhook]),
  ).of(webhook);
  const doorbell = doorbellOf(view?.status, webhook.table);
  const links = rows
    .filter((row) => row.webhook.definition.table === webhook.table)
    .map(({ key, title }) => (
      <Link key={key} to={paths.relayed(database.name, key)} className="link mr-3">
        {title}
      </Link>
    ));
  return (
    <Page
      title={titleOf(webhook)}
      parent={{ label: 'Webhooks', to: paths.webhooks(database.name) }}
      badge={
        <span className="flex gap-1.5">
          <HealthBadge state={health.state} />
          <DoorbellBadge />
        </span>
      }
      actions={
        <Button icon={Trash2} onClick={() => dialogs.delete([webhook])}>
          Delete
        </Button>
      }
    >
      <Notice tone="info" title={`This doorbell tells a relay which records of ${webhook.table} have changed.`}>
        It sends no field values. The relay adds it, puts it back if it is deleted, and removes it when nothing needs
        it. Delete it only if that relay is gone for good.
      </Notice>
      <DiagnosisNotices webhook={webhook} health={health} />
      {!health.blocker && <SilentDoorbellNotice doorbell={doorbell} />}
      {doorbell && (
        <Facts
          items={[
            ['At the relay', <DoorbellState key="state" doorbell={doorbell} />],
            ['Used by', links.length > 0 && links],
          ]}
        />
      )}
      <PendingOperations webhook={webhook} />
      <Section title="Definition">
        <Definition webhook={webhook} />
      </Section>
    </Page>
  );
}

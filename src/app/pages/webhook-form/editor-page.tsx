import { useState, type ReactNode } from 'react';
import { Navigate, useLocation, useParams, useSearchParams } from 'react-router';
import { refText, type Webhook, type WebhookSpec } from '../../../filemaker/webhook.ts';
import { isDoorbell, titleOf, withIdentity } from '../../../webhooks/definition/identity.ts';
import { useDatabase, useWebhookList } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { Page } from '../../ui/page.tsx';
import { MissingWebhook } from '../../parts/webhook/missing-webhook.tsx';
import { EMPTY_SPEC, toFormValues } from './fields/form-values.ts';
import { RelayedEditor } from './relayed-editor-page.tsx';
import { WebhookForm } from './webhook-form.tsx';

export function EditorPage(): ReactNode {
  const { pathname, search } = useLocation();
  const copied = new URLSearchParams(search).get('fromRelayed');
  if (copied) return <RelayedEditor key={copied} webhookKey={copied} isCopy />;
  return <Editor key={pathname + search} />;
}

function Editor(): ReactNode {
  const { name } = useDatabase();
  const { webhooks } = useWebhookList();
  const { id } = useParams();
  const [params] = useSearchParams();
  const sourceId = id ?? params.get('from');
  // Held as it was when the editor opened: the edit is checked against what the user saw, whatever later polls bring.
  const [source] = useState(() => webhooks.find((webhook) => refText(webhook) === sourceId));
  const [start] = useState(() => (source && id !== undefined ? source : startOfNew(source, params)));

  if (sourceId !== null && !source) return <MissingWebhook id={sourceId} />;
  if (source && isDoorbell(source)) return <Navigate to={paths.webhook(name, source)} replace />;
  const original = id === undefined ? undefined : source;
  const parent = original
    ? { label: titleOf(original), to: paths.webhook(name, original) }
    : { label: 'Webhooks', to: paths.webhooks(name) };
  return (
    <Page title={original ? 'Edit webhook' : 'New webhook'} parent={parent}>
      <WebhookForm start={start} values={toFormValues(start)} original={original} cancelTo={parent.to} />
    </Page>
  );
}

function startOfNew(source: Webhook | undefined, params: URLSearchParams): WebhookSpec {
  if (source) return withIdentity(source, { name: `${titleOf(source)} copy`, key: undefined });
  const given = (part: string): string => params.get(part) ?? '';
  return { ...EMPTY_SPEC, table: given('table'), select: given('select'), filter: given('filter') };
}

import { KeyRound } from 'lucide-react';
import type { ScriptDestination, UrlDestination } from '../../../webhooks/relayed/definition.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { relayDialogs } from '../../dialogs/relay/dialogs.ts';
import { formatMoment } from '../../parts/relay/time.ts';
import { EventSteps } from '../../parts/script/event-steps.tsx';
import { HeaderValues, SecretValue, UrlValue } from '../../parts/webhook/secret-values.tsx';
import { Button } from '../../ui/button.tsx';
import { Code } from '../../ui/copy.tsx';
import type { Fact } from '../../ui/page.tsx';

/** The rows of a definition that depend on its kind of destination. */
export function destinationFacts(row: RelayedRow): Fact[] {
  const { to } = row.webhook.definition;
  if ('url' in to) return urlFacts(row, to);
  if ('script' in to) return scriptFacts(row, to);
  return [
    ['Mirror', <Code key="mirror" label="mirror" text={to.mirror} />],
    ['SQL table', <Code key="table" label="SQL table" text={to.table} />],
  ];
}

function urlFacts(row: RelayedRow, { url, headers, secret = '' }: UrlDestination): Fact[] {
  const { oldSecretUntil } = row.webhook;
  return [
    ['URL', <UrlValue key="url" url={url} />],
    ['Headers', <HeaderValues key="headers" headers={headers} />],
    [
      'Signing secret',
      <>
        <div className="flex flex-wrap items-start justify-between gap-x-3">
          <SecretValue key={secret} what="signing secret" value={secret} />
          <Button small icon={KeyRound} onClick={() => relayDialogs.rotateSecret(row)}>
            Rotate…
          </Button>
        </div>
        {oldSecretUntil && (
          <p className="text-xs text-ink-soft">The previous secret also signs until {formatMoment(oldSecretUntil)}.</p>
        )}
      </>,
    ],
  ];
}

function scriptFacts({ webhook: { definition } }: RelayedRow, { script, database }: ScriptDestination): Fact[] {
  return [
    ['Script', <Code key="script" label="script" text={script} />],
    ['In the file', database !== undefined && <Code key="file" label="file" text={database} />],
    [
      'Script steps',
      definition.shape === 'events' && (
        <details>
          <summary className="cursor-pointer pb-1 leading-6.5">The steps that read the event</summary>
          <EventSteps table={definition.table} select={definition.select} />
        </details>
      ),
    ],
  ];
}

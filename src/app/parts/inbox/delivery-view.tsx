import { Eye, EyeOff } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { asCurl, indentBody, needsRepair, summarize, type DeliverySummary } from '../../../webhooks/inbox/delivery.ts';
import type { Delivery } from '../../../webhooks/server-api/local-api.ts';
import { isSecretHeader, MASK } from '../../../webhooks/definition/secrets.ts';
import { Badge } from '../../ui/badge.tsx';
import { Button } from '../../ui/button.tsx';
import { CodeBlock, CopyButton } from '../../ui/copy.tsx';
import { Notice } from '../../ui/notice.tsx';

const KINDS = {
  records: ['accent', 'Record change'],
  schema: ['info', 'Schema change'],
  other: ['neutral', 'Other'],
} as const;

export function KindBadge({ kind }: Pick<DeliverySummary, 'kind'>): ReactNode {
  const [tone, label] = KINDS[kind];
  return <Badge tone={tone}>{label}</Badge>;
}

export function DeliveryView({ delivery, inboxUrl }: { delivery: Delivery; inboxUrl: string }): ReactNode {
  const [isRevealed, setRevealed] = useState(false);
  const { kind, text, body, isInvalid } = useMemo(
    () => ({ ...summarize(delivery), body: indentBody(delivery.body), isInvalid: needsRepair(delivery.body) }),
    [delivery],
  );
  const headers = Object.entries(delivery.headers);
  return (
    <div className="min-w-0 space-y-3">
      <div className="flex flex-wrap items-center gap-2">
        <KindBadge kind={kind} />
        <p className="min-w-0 flex-1 basis-40 font-medium wrap-anywhere">{text}</p>
        {headers.some(([name]) => isSecretHeader(name)) && (
          <Button small icon={isRevealed ? EyeOff : Eye} onClick={() => setRevealed(!isRevealed)}>
            {isRevealed ? 'Hide secrets' : 'Reveal secrets'}
          </Button>
        )}
        {!delivery.truncated && (
          <CopyButton
            showLabel
            label="Copy as curl"
            text={() => asCurl(delivery, inboxUrl + delivery.path, isRevealed)}
          />
        )}
      </div>
      {delivery.truncated && <Notice tone="warn" title="The body is over the inbox’s limit. This is its beginning." />}
      {isInvalid && (
        <Notice tone="warn" title="This body is not valid JSON.">
          It holds a bare ?, a number such as .5, or a raw control character. The receiver starter mends these.
        </Notice>
      )}
      {body === '' ? <p className="text-ink-soft">The body is empty.</p> : <CodeBlock label="Body" text={body} />}
      <div role="group" aria-label="Headers" className="card px-3 py-2 font-mono leading-5 wrap-anywhere">
        <p>
          {delivery.method} …{delivery.path}
        </p>
        {headers.map(([name, value]) => (
          <p key={name}>
            <span className="text-ink-soft">{name}:</span> {isRevealed || !isSecretHeader(name) ? value : MASK}
          </p>
        ))}
      </div>
    </div>
  );
}

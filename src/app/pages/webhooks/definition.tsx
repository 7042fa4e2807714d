import type { ReactNode } from 'react';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { isDoorbell, keyOf, userHeaders } from '../../../webhooks/definition/identity.ts';
import { payloadOptions } from '../../../webhooks/definition/options.ts';
import { formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { HeaderValues, UrlValue } from '../../parts/webhook/secret-values.tsx';
import { soft, sourceFacts } from '../../parts/webhook/source-facts.tsx';
import { Code } from '../../ui/copy.tsx';
import { Facts } from '../../ui/page.tsx';

export function Definition({ webhook }: { webhook: Webhook }): ReactNode {
  const database = useDatabase();
  const { id, alt, url, maxFailedAttempts } = webhook;
  const key = keyOf(webhook);
  const { fieldIds, numbersAsText } = payloadOptions(webhook);
  return (
    <Facts
      items={[
        [
          'Id',
          <>
            {id}{' '}
            {!isDoorbell(webhook) &&
              soft(alt ? `· listed under ${database.webhooks.altName}` : '· changes with every edit')}
          </>,
        ],
        [
          'Key',
          key ? (
            <Code key="key" label="key" text={key} />
          ) : (
            !isDoorbell(webhook) && soft('None yet. The first edit gives it one.')
          ),
        ],
        ['URL', <UrlValue key="url" url={url} />],
        ...sourceFacts(database.name, webhook),
        ['Headers', <HeaderValues key="headers" headers={userHeaders(webhook)} />],
        ['Schema changes', webhook.notifySchemaChanges ? 'Sent' : soft('Not sent')],
        [
          'Attempts',
          maxFailedAttempts
            ? `At most ${formatCount(maxFailedAttempts)}`
            : soft(maxFailedAttempts === 0 ? 'No limit' : 'Not reported by this server'),
        ],
        [
          'Payload',
          (fieldIds || numbersAsText) &&
            [fieldIds && 'Keyed by field id', numbersAsText && 'Numbers as text'].filter(Boolean).join(' · '),
        ],
      ]}
    />
  );
}

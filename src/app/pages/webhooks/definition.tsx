import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { keyOf, userHeaders } from '../../../webhooks/definition/identity.ts';
import { payloadOptions } from '../../../webhooks/definition/options.ts';
import { MASK } from '../../../webhooks/definition/secrets.ts';
import { hideUrlSecrets } from '../../../webhooks/definition/url-secrets.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { Code } from '../../ui/copy.tsx';
import { Facts } from '../../ui/page.tsx';
import { RevealButton } from '../../ui/reveal-button.tsx';

const soft = (text: string): ReactNode => <span className="text-ink-soft">{text}</span>;

export function Definition({ webhook }: { webhook: Webhook }): ReactNode {
  const database = useDatabase();
  const { id, alt, url, table, select, filter, maxFailedAttempts } = webhook;
  const key = keyOf(webhook);
  const headers = Object.entries(userHeaders(webhook));
  const { fieldIds, numbersAsText } = payloadOptions(webhook);
  return (
    <Facts
      items={[
        [
          'Id',
          <>
            {id} {soft(alt ? `· listed under ${database.webhooks.altName}` : '· changes with every edit')}
          </>,
        ],
        ['Key', key ? <Code key="key" label="key" text={key} /> : soft('None yet. The first edit gives it one.')],
        ['URL', <Url key={url} url={url} />],
        [
          'Table',
          <Link key="table" to={paths.table(database.name, table)} className="link font-mono wrap-anywhere">
            {table}
          </Link>,
        ],
        [
          'Fields',
          select ? (
            <Code
              key="fields"
              label="fields"
              text={select}
              shown={select.length > 1500 ? `${select.slice(0, 1500)}…` : select}
              wrap
            />
          ) : (
            soft('All fields')
          ),
        ],
        ['Filter', filter ? <Code key="filter" label="filter" text={filter} wrap /> : soft('All records')],
        [
          'Headers',
          headers.length > 0
            ? headers.map(([name, value]) => <Header key={name} name={name} value={value} />)
            : soft('None'),
        ],
        ['Schema changes', webhook.notifySchemaChanges ? 'Sent' : soft('Not sent')],
        [
          'Attempts',
          maxFailedAttempts
            ? `At most ${maxFailedAttempts}`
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

function Url({ url }: { url: string }): ReactNode {
  const [isRevealed, setRevealed] = useState(false);
  const masked = hideUrlSecrets(url);
  return (
    <div className="flex items-start gap-1.5">
      {masked !== url && <RevealButton what="URL" isRevealed={isRevealed} onChange={setRevealed} />}
      <Code label="URL" text={url} shown={isRevealed ? url : masked} wrap />
    </div>
  );
}

function Header({ name, value }: { name: string; value: string }): ReactNode {
  const [isRevealed, setRevealed] = useState(false);
  return (
    <div className="flex items-start gap-1.5">
      <code className="shrink-0 leading-6.5">{name}:</code>
      <RevealButton what={name} isRevealed={isRevealed} onChange={setRevealed} />
      <Code label={`value of ${name}`} text={value} shown={isRevealed ? value : MASK} wrap />
    </div>
  );
}

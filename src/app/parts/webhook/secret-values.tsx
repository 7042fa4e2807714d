// Values of a definition that are masked until they are revealed, and can be copied either way.
import { useState, type ReactNode } from 'react';
import { MASK } from '../../../webhooks/definition/secrets.ts';
import { hideUrlSecrets } from '../../../webhooks/definition/url-secrets.ts';
import { Code } from '../../ui/copy.tsx';
import { RevealButton } from '../../ui/reveal-button.tsx';

interface SecretValueProps {
  /** Completes the labels "Reveal …" and "Copy …". */
  what: string;
  copyLabel?: string;
  value: string;
  masked?: string;
}

export function SecretValue({ what, copyLabel = what, value, masked = MASK }: SecretValueProps): ReactNode {
  const [isRevealed, setRevealed] = useState(false);
  return (
    <div className="flex min-w-0 items-start gap-1.5">
      {masked !== value && <RevealButton what={what} isRevealed={isRevealed} onChange={setRevealed} />}
      <Code label={copyLabel} text={value} shown={isRevealed ? value : masked} wrap />
    </div>
  );
}

export function UrlValue({ url }: { url: string }): ReactNode {
  return <SecretValue key={url} what="URL" value={url} masked={hideUrlSecrets(url)} />;
}

export function HeaderValues({ headers }: { headers: Record<string, string> }): ReactNode {
  const entries = Object.entries(headers);
  if (entries.length === 0) return <span className="text-ink-soft">None</span>;
  return entries.map(([name, value]) => (
    <div key={name} className="flex items-start gap-1.5">
      <code className="shrink-0 leading-6.5">{name}:</code>
      <SecretValue what={name} copyLabel={`value of ${name}`} value={value} />
    </div>
  ));
}

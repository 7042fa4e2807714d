import { clsx } from 'clsx';
import { useState, type ReactNode } from 'react';
import { hideUrlSecrets } from '../../../webhooks/definition/url-secrets.ts';
import { RevealButton } from '../../ui/reveal-button.tsx';

interface MaskedUrlProps {
  url: string;
  /** For a caller that knows of more secrets than the URL itself gives away. */
  masked?: string;
  /** Says whose URL it is, where several are on the screen. */
  owner?: string;
  /** Keeps it to one line until it is revealed. */
  truncate?: boolean;
  className?: string;
}

/** A receiver's URL without its secrets, and a button that reveals them if it has any. */
export function MaskedUrl({
  url,
  masked = hideUrlSecrets(url),
  owner,
  truncate,
  className,
}: MaskedUrlProps): ReactNode {
  // Ids are reused, so a row may come to show another URL, which must start hidden.
  const [revealedUrl, setRevealedUrl] = useState<string>();
  const isRevealed = revealedUrl === url;
  const isCut = truncate && !isRevealed;
  return (
    <span className={clsx(truncate ? 'flex' : 'inline-flex', 'max-w-full items-center gap-1 align-top', className)}>
      <span
        title={isCut ? masked : undefined}
        className={clsx('min-w-0 font-mono', isCut ? 'truncate' : 'wrap-anywhere whitespace-normal')}
      >
        {isRevealed ? url : masked}
      </span>
      {masked !== url && (
        <RevealButton
          what={owner ? `URL of ${owner}` : 'URL'}
          isRevealed={isRevealed}
          onChange={(reveal) => setRevealedUrl(reveal ? url : undefined)}
          className="-my-1"
        />
      )}
    </span>
  );
}

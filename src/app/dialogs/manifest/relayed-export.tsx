// The export dialog's part about relayed webhooks.
import type { ReactNode } from 'react';
import { isDoorbell } from '../../../webhooks/definition/identity.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useWebhookList } from '../../data/open-database.ts';
import { isRelayRefusal, type Relay } from '../../data/relay.ts';
import { Checkbox } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';

interface RelayedExportProps {
  relay: Relay;
  isIncluded: boolean;
  onChange: (isIncluded: boolean) => void;
}

/** Offers the relayed webhooks, or says why the file lacks them. */
export function RelayedExport({ relay, isIncluded, onChange }: RelayedExportProps): ReactNode {
  const { webhooks } = useWebhookList();
  const { isOffered, view, rows, error } = relay;
  if (view) {
    return (
      rows.length > 0 && (
        <Checkbox
          label={`Include ${counted(rows.length, 'relayed webhook')}`}
          hint={error ? 'As last read: the relay does not answer now.' : 'History and waiting events are left out.'}
          checked={isIncluded}
          onChange={(event) => onChange(event.target.checked)}
        />
      )
    );
  }
  if (!isOffered && !webhooks.some(isDoorbell)) return null;
  return (
    <Notice tone="warn" title="Relayed webhooks are not in this file.">
      {isOffered ? (
        isRelayRefusal(error) ? (
          'The relay does not admit this login.'
        ) : (
          'The relay has not answered.'
        )
      ) : (
        <>
          A relay watches this database, but does not serve this page. Export from the relay’s own page, or with{' '}
          <code className="inline-block">fm-webhooks export --relay URL</code>.
        </>
      )}
    </Notice>
  );
}

import { Download } from 'lucide-react';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { withoutSuffix } from '../../../filemaker/address.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { exportWebhooks } from '../../../webhooks/manifest/export.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { UNREAD_LIST, useDatabase, useWebhookList } from '../../data/open-database.ts';
import { refreshRelay, useRelay } from '../../data/relay.ts';
import { Button } from '../../ui/button.tsx';
import { CodeBlock } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { Checkbox } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';
import { FileNotes } from './file-notes.tsx';
import { RelayedExport } from './relayed-export.tsx';

interface ExportDialogProps {
  webhooks: Webhook[];
  /** The user ticked these, so the relayed webhooks are not included at first. */
  isSelection: boolean;
  /** Of the relayed webhooks, exports only this one. */
  relayedKey?: string;
  onClose: () => void;
}

export function ExportDialog({ webhooks, isSelection, relayedKey, onClose }: ExportDialogProps): ReactNode {
  const database = useDatabase();
  const [includeSecrets, setIncludeSecrets] = useState(false);
  const [includeRelayed, setIncludeRelayed] = useState(!isSelection);
  const isUnread = useWebhookList() === UNREAD_LIST;
  const relay = useRelay(database);
  // The last poll may be old, or polling off.
  const hasView = relay.view !== undefined;
  useEffect(() => void (hasView && refreshRelay(database)), [database, hasView]);
  const { rows } = relay;
  const { count, secrets, notes, shown } = useMemo(() => {
    const chosen = rows.filter(({ key }) => includeRelayed && key === (relayedKey ?? key));
    const relayed = chosen.map(({ webhook }) => webhook.definition);
    const hidden = exportWebhooks(webhooks, { relayed });
    return {
      ...hidden,
      shown: includeSecrets ? exportWebhooks(webhooks, { includeSecrets, relayed }).text : hidden.text,
    };
  }, [webhooks, rows, relayedKey, includeRelayed, includeSecrets]);
  return (
    <Dialog
      wide
      title={`Export ${counted(count, 'webhook')}`}
      description="A file to keep as a backup, put under version control, or import elsewhere. Queues are not in it."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Done</Button>
          <Button
            data-autofocus
            variant="primary"
            icon={Download}
            onClick={() => download(`${withoutSuffix(database.name)}.webhooks.json`, shown)}
          >
            Download
          </Button>
        </>
      }
    >
      <FileNotes notes={notes} />
      {isUnread && relayedKey === undefined && (
        <Notice tone="warn" title="Direct webhooks are not in this file.">
          FileMaker Server has not listed them, so do not use it as a full backup.
        </Notice>
      )}
      {relayedKey === undefined && (
        <RelayedExport relay={relay} isIncluded={includeRelayed} onChange={setIncludeRelayed} />
      )}
      {secrets.size > 0 && (
        <Checkbox
          label={`Include ${counted(secrets.size, 'secret')}`}
          hint="Otherwise ${NAME} placeholders stand in for them, and an import asks for their values."
          checked={includeSecrets}
          onChange={(event) => setIncludeSecrets(event.target.checked)}
        />
      )}
      {includeSecrets && (
        <Notice tone="warn" title="The file holds secrets in clear. Keep it out of version control." />
      )}
      <CodeBlock label="File" text={shown} />
    </Dialog>
  );
}

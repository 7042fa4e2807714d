import { Download } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { withoutSuffix } from '../../../filemaker/address.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { exportWebhooks } from '../../../webhooks/manifest/export.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { Button } from '../../ui/button.tsx';
import { CodeBlock } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { Checkbox } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';
import { FileNotes } from './file-notes.tsx';

export function ExportDialog({ webhooks, onClose }: { webhooks: Webhook[]; onClose: () => void }): ReactNode {
  const database = useDatabase();
  const [includeSecrets, setIncludeSecrets] = useState(false);
  const { text, count, secrets, notes } = useMemo(() => exportWebhooks(webhooks), [webhooks]);
  const shown = includeSecrets ? exportWebhooks(webhooks, { includeSecrets }).text : text;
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

import type { ReactNode } from 'react';
import type { Webhook, WebhookSpec } from '../../../filemaker/webhook.ts';
import { unconfirmedNote, unconfirmedOptions } from '../../../webhooks/definition/options.ts';
import { uncheckedNote } from '../../../webhooks/edit/leftovers.ts';
import type { EditResult } from '../../../webhooks/edit/replace.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { Notice } from '../../ui/notice.tsx';

export function EditOutcome({ old, spec, result }: { old: Webhook; spec: WebhookSpec; result: EditResult }): ReactNode {
  const { outcome, webhook, resent, leftovers } = result;
  const unconfirmed = unconfirmedOptions(spec, webhook);
  const sent = resent > 0 && (
    <p>
      {counted(resent, 'queued record')} {resent === 1 ? 'was' : 'were'} handed to the new webhook. Any that FileMaker
      has yet to deliver show in its queue.
    </p>
  );
  return (
    <>
      {outcome === 'unfinished' ? (
        <Notice tone="warn" title={`Both webhooks are kept: the old id ${old.id} and the new id ${webhook.id}.`}>
          {sent}
          <p>
            The old queue keeps {counted(leftovers.length, 'change')} that {leftovers.length === 1 ? 'was' : 'were'} not
            sent.
          </p>
          <p>Until you finish or undo the edit, a change may be delivered twice.</p>
        </Notice>
      ) : (
        <Notice tone="ok" title={`Saved. The id was ${old.id} and is now ${webhook.id}.`}>
          {sent}
          {leftovers.length > 0 && <p>{counted(leftovers.length, 'queued change')} dropped, as you agreed.</p>}
        </Notice>
      )}
      {result.unchecked && <Notice tone="warn" title={uncheckedNote} />}
      {unconfirmed.length > 0 && <Notice tone="info" title={unconfirmedNote(unconfirmed)} />}
    </>
  );
}

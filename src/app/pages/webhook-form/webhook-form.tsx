import { useMutation } from '@tanstack/react-query';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { FormProvider, useForm, useWatch } from 'react-hook-form';
import { useNavigate } from 'react-router';
import type { FileMakerError } from '../../../filemaker/errors.ts';
import type { WebhookSpec } from '../../../filemaker/webhook.ts';
import { checkSpec } from '../../../webhooks/check/check.ts';
import { diffSpecs } from '../../../webhooks/definition/diff.ts';
import { keyOf, newKey, titleOf } from '../../../webhooks/definition/identity.ts';
import { createWebhook } from '../../../webhooks/edit/manage.ts';
import { unconfirmedNote, unconfirmedOptions } from '../../../webhooks/definition/options.ts';
import { replaceWebhook } from '../../../webhooks/edit/replace.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { useRelay } from '../../data/relay.ts';
import { EditDialog } from '../../dialogs/replace/edit-dialog.tsx';
import { paths } from '../../data/paths.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { toast } from '../../ui/toasts.ts';
import { AdvancedFields } from './advanced-fields.tsx';
import { ChoiceCards } from './fields/choice-cards.tsx';
import { toSpec, type FormValues } from './fields/form-values.ts';
import { LeaveGuard } from './leave-guard.tsx';
import { LivePreview } from './live-preview.tsx';
import { ReceiverFields } from './receiver-fields.tsx';
import { RecordFields } from './record-fields.tsx';
import { RelayedReceiverFields, RelayedRecordFields } from './relayed/relayed-fields.tsx';
import { saveRelayed } from './relayed/save-relayed.ts';
import type { Edited } from './use-warnings.ts';

const SENDERS = [
  { id: 'direct', label: 'Direct', description: 'FileMaker calls the receiver. Nothing else has to run.' },
  { id: 'relay', label: 'Through the relay', description: 'With history, retries, signatures, pause and deletions.' },
];

interface WebhookFormProps extends Edited {
  /** Supplies what the form has no field for. */
  start: WebhookSpec;
  values: FormValues;
  cancelTo: string;
}

export function WebhookForm({
  start,
  values: defaultValues,
  original,
  relayed,
  cancelTo,
}: WebhookFormProps): ReactNode {
  const database = useDatabase();
  const navigate = useNavigate();
  // Fixed for the life of the form, which is how a second try recognises a webhook that the first one made.
  const [key] = useState(() => (original ? keyOf(original) : (relayed?.definition.key ?? newKey())));
  const form = useForm<FormValues>({ defaultValues });
  const isRelayed = useWatch({ control: form.control, name: 'via' }) === 'relay';
  const isNew = !original && !relayed;
  const hasRelay = useRelay(database).view !== undefined;
  const element = useRef<HTMLFormElement>(null);
  const [reviewed, setReviewed] = useState<WebhookSpec>();

  const saving = useMutation({
    mutationFn: async ({
      values,
      anyway,
    }: {
      values: FormValues;
      anyway: boolean;
    }): Promise<FileMakerError | undefined> => {
      if (values.via === 'relay' && key !== undefined) return saveInRelay(values, key);
      const spec = toSpec(values, start, key);
      if (original && diffSpecs(original, spec).length === 0) {
        toast({ title: 'Nothing has changed, so nothing was done.' });
        await navigate(cancelTo, { replace: true, state: { saved: true } });
        return undefined;
      }
      const { problems, unchecked } = await checkSpec(database, spec);
      for (const { part, message } of problems.toReversed())
        form.setError(part === 'headers' ? 'root.headers' : part, { message });
      if (problems.length > 0) return undefined;
      if (unchecked?.kind === 'credentials') throw unchecked;
      if (unchecked && !anyway) return unchecked;
      if (original) setReviewed(spec);
      else await create(spec);
      return undefined;
    },
  });

  async function saveInRelay(values: FormValues, relayedKey: string): Promise<undefined> {
    const problems = await saveRelayed(database, values, relayedKey, relayed);
    for (const { part, message } of problems.toReversed()) form.setError(part === 'to' ? 'root.to' : part, { message });
    if (problems.length > 0) return;
    toast({ title: `${isNew ? 'Created' : 'Saved'} ${values.name.trim() || relayedKey}.` });
    await navigate(paths.relayed(database.name, relayedKey), { replace: true, state: { saved: true } });
  }

  async function create(spec: WebhookSpec): Promise<void> {
    const webhook = await createWebhook(database, spec).finally(() => refreshWebhooks(database));
    const unconfirmed = unconfirmedOptions(spec, webhook);
    toast({ title: `Created ${titleOf(webhook)} with id ${webhook.id}.` });
    await navigate(paths.webhook(database.name, webhook), {
      replace: true,
      state: { saved: true, ...(unconfirmed.length > 0 && { note: unconfirmedNote(unconfirmed) }) },
    });
  }

  const submit = (anyway: boolean): Promise<void> => form.handleSubmit((values) => saving.mutate({ values, anyway }))();
  const { errors, isDirty, submitCount: attempts } = form.formState;
  const isRefused = Object.keys(errors).length > 0;
  useEffect(() => {
    if (attempts > 0 && isRefused)
      element.current?.querySelector('[aria-invalid=true], [role=alert]')?.scrollIntoView({ block: 'center' });
  }, [attempts, isRefused]);

  return (
    <FormProvider {...form}>
      <form
        ref={element}
        noValidate
        onSubmit={(event) => {
          event.preventDefault();
          void submit(false);
        }}
      >
        <div className="grid items-start gap-x-6 gap-y-4 xl:grid-cols-[minmax(0,6fr)_minmax(0,5fr)]">
          <div className="min-w-0 space-y-4">
            {isNew && hasRelay && <ChoiceCards name="via" legend="How it is sent" isLegendHidden choices={SENDERS} />}
            <RecordFields>{isRelayed && <RelayedRecordFields />}</RecordFields>
            {isRelayed ? <RelayedReceiverFields /> : <ReceiverFields />}
            {!isRelayed && <AdvancedFields original={original} />}
          </div>
          <LivePreview start={start} original={original} relayed={relayed} />
        </div>
        <div className="sticky bottom-0 z-10 mt-4 space-y-3 border-t bg-canvas py-3">
          <ErrorNotice error={saving.error} />
          {saving.data && !isRelayed && (
            <Notice
              tone="warn"
              title="The fields and filter could not be checked on the server."
              quote={saving.data.detail}
              actions={
                <Button small onClick={() => void submit(true)}>
                  Save anyway
                </Button>
              }
            >
              {saving.data.message} If they are wrong, FileMaker accepts the webhook and then never delivers.
            </Notice>
          )}
          <div className="flex flex-wrap items-center gap-2">
            <Button type="submit" variant="primary" busy={saving.isPending}>
              {isNew ? 'Create webhook' : 'Save'}
            </Button>
            <ButtonLink to={cancelTo}>Cancel</ButtonLink>
            <p role="status" className="text-danger">
              {isRefused && 'Not saved. Mend what is marked above.'}
            </p>
          </div>
        </div>
      </form>
      <LeaveGuard isChanged={isDirty} />
      {original && reviewed && (
        <EditDialog
          title="Save this change?"
          confirmLabel="Replace webhook"
          old={original}
          spec={reviewed}
          run={(options) => replaceWebhook(database, original, reviewed, options)}
          onClose={() => setReviewed(undefined)}
        />
      )}
    </FormProvider>
  );
}

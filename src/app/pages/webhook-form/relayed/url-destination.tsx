import { useState, type ReactNode } from 'react';
import { useFormContext, useFormState } from 'react-hook-form';
import { DEFAULT_PARALLEL, relayedHeaderProblem, secretProblem } from '../../../../webhooks/relayed/definition.ts';
import { CopyButton } from '../../../ui/copy.tsx';
import { Labelled } from '../../../ui/field.tsx';
import { RevealButton } from '../../../ui/reveal-button.tsx';
import { headersOf, toHeaderRows, type FormValues } from '../fields/form-values.ts';
import { HeaderFields } from '../fields/header-fields.tsx';
import { UrlField } from '../fields/url-field.tsx';
import type { DestinationKind } from './destination-kinds.ts';

function SecretField(): ReactNode {
  const { register, getValues } = useFormContext<FormValues>();
  const { errors } = useFormState<FormValues>();
  const [isRevealed, setRevealed] = useState(false);
  return (
    <Labelled
      label="Signing secret"
      hint="The receiver uses it to check each event’s Standard Webhooks signature. If you replace it, the old secret also signs for 24 hours."
      error={errors.secret?.message}
    >
      {(control) => (
        <div className="flex items-center gap-1.5">
          <input
            className="control font-mono"
            type={isRevealed ? 'text' : 'password'}
            autoComplete="new-password"
            spellCheck={false}
            {...control}
            {...register('secret', { validate: (secret) => secretProblem(secret.trim()) })}
          />
          <RevealButton what="signing secret" isRevealed={isRevealed} onChange={setRevealed} />
          <CopyButton label="Copy signing secret" text={() => getValues('secret').trim()} />
        </div>
      )}
    </Labelled>
  );
}

function UrlFields(): ReactNode {
  return (
    <>
      <UrlField />
      <SecretField />
      <HeaderFields isSigned furtherProblem={relayedHeaderProblem} />
    </>
  );
}

export const urlKind: DestinationKind = {
  id: 'url',
  label: 'A URL',
  description: 'Each event is posted, with a signature.',
  Fields: UrlFields,
  defaultParallel: DEFAULT_PARALLEL,
  takesShape: true,
  toValues: (to) =>
    'url' in to ? { url: to.url, headers: toHeaderRows(to.headers), ...(to.secret && { secret: to.secret }) } : {},
  fromValues: (values) => ({ url: values.url.trim(), secret: values.secret.trim(), headers: headersOf(values) }),
};

import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { useFormContext, useFormState, useWatch } from 'react-hook-form';
import { hideUrlSecrets } from '../../../../webhooks/definition/url-secrets.ts';
import { urlProblem } from '../../../../webhooks/definition/validate.ts';
import { Labelled } from '../../../ui/field.tsx';
import type { FormValues } from './form-values.ts';

/** An input cannot mask a part of its text, so the masked URL is drawn over it until it has the focus. */
export function UrlField(): ReactNode {
  const { register } = useFormContext<FormValues>();
  const { errors } = useFormState<FormValues>();
  const url = useWatch<FormValues, 'url'>({ name: 'url' });
  const masked = hideUrlSecrets(url);
  const hasSecret = masked !== url;
  return (
    <Labelled label="URL" hint={hasSecret && 'Its secrets show only while you edit it.'} error={errors.url?.message}>
      {(control) => (
        <div className="relative font-mono">
          <input
            className={clsx('control peer font-mono', hasSecret && 'not-focus:text-transparent')}
            inputMode="url"
            placeholder="https://example.com/hooks/orders"
            spellCheck={false}
            autoCapitalize="off"
            autoComplete="off"
            {...control}
            {...register('url', { validate: (value) => urlProblem(value.trim()) })}
          />
          {hasSecret && (
            <span
              aria-hidden
              className="pointer-events-none absolute inset-x-2.5 top-1/2 -translate-y-1/2 truncate peer-focus:hidden"
            >
              {masked}
            </span>
          )}
        </div>
      )}
    </Labelled>
  );
}

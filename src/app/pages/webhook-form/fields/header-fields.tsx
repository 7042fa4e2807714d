import { Eye, EyeOff, KeyRound, Plus, X } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { useFieldArray, useFormContext, useFormState } from 'react-hook-form';
import { randomHex } from '../../../../webhooks/definition/identity.ts';
import { SECRET_HEADER } from '../../../../webhooks/definition/secrets.ts';
import { headerNameProblem, headerValueProblem } from '../../../../webhooks/definition/validate.ts';
import { Button } from '../../../ui/button.tsx';
import { FieldError } from '../../../ui/field.tsx';
import type { FormValues } from './form-values.ts';

interface HeaderFieldsProps {
  /** A rule for each header, on top of those that hold for every webhook. */
  furtherProblem?: ((name: string, value: string) => string | undefined) | undefined;
  /** A signed webhook needs no secret header. */
  isSigned?: boolean;
}

export function HeaderFields({ furtherProblem, isSigned }: HeaderFieldsProps): ReactNode {
  const { getValues } = useFormContext<FormValues>();
  const { errors } = useFormState<FormValues>();
  const { fields, append, remove } = useFieldArray<FormValues, 'headers'>({ name: 'headers' });

  function addSecret(): void {
    // A second secret stands beside the first, so that a receiver can change over without a gap.
    const taken = getValues('headers').filter(({ name }) =>
      name.toLowerCase().startsWith(SECRET_HEADER.toLowerCase()),
    ).length;
    append(
      { name: taken > 0 ? `${SECRET_HEADER}-${taken + 1}` : SECRET_HEADER, value: randomHex(32) },
      { shouldFocus: false },
    );
  }

  return (
    <fieldset className="min-w-0 space-y-2">
      <legend className="mb-1.5 font-medium">Headers</legend>
      {fields.map(({ id }, index) => (
        <HeaderRow key={id} index={index} furtherProblem={furtherProblem} onRemove={() => remove(index)} />
      ))}
      {errors.root?.headers && <FieldError>{errors.root.headers.message}</FieldError>}
      <div className="flex flex-wrap gap-2">
        <Button small icon={Plus} onClick={() => append({ name: '', value: '' })}>
          Add header
        </Button>
        {!isSigned && (
          <Button small icon={KeyRound} onClick={addSecret}>
            Generate secret
          </Button>
        )}
      </div>
    </fieldset>
  );
}

function nameProblem(
  headers: FormValues['headers'],
  index: number,
  further: HeaderFieldsProps['furtherProblem'],
): string | undefined {
  const names = headers.map(({ name }) => name.trim());
  const name = names[index] ?? '';
  if (name === '' && headers[index]?.value === '') return undefined;
  const isRepeat = names.slice(0, index).some((other) => other.toLowerCase() === name.toLowerCase());
  const problem = headerNameProblem(name) ?? further?.(name, headers[index]?.value ?? '');
  return problem ?? (isRepeat ? `There is already a header named ${name}.` : undefined);
}

function HeaderRow({
  index,
  furtherProblem,
  onRemove,
}: HeaderFieldsProps & { index: number; onRemove: () => void }): ReactNode {
  const { register, setError } = useFormContext<FormValues>();
  const errors = useFormState<FormValues>().errors.headers?.[index];
  const [isRevealed, setRevealed] = useState(false);
  const errorId = useId();
  const label = `Header ${index + 1}`;
  const message = errors?.name?.message ?? errors?.value?.message;
  const shared = {
    className: 'control font-mono',
    spellCheck: false,
    autoCapitalize: 'off',
    'aria-describedby': message && errorId,
  };
  return (
    <div>
      <div className="grid grid-cols-[minmax(0,2fr)_minmax(0,3fr)_auto_auto] gap-1.5">
        <input
          aria-label={`${label} name`}
          placeholder="Name"
          autoComplete="off"
          aria-invalid={Boolean(errors?.name)}
          {...shared}
          {...register(`headers.${index}.name`, {
            validate: (_, { headers }) => nameProblem(headers, index, furtherProblem),
          })}
        />
        <input
          aria-label={`${label} value`}
          placeholder="Value"
          type={isRevealed ? 'text' : 'password'}
          // Anything else invites the browser to fill in the FileMaker password, which would go to the receiver.
          autoComplete="new-password"
          aria-invalid={Boolean(errors?.value)}
          onPaste={(event) => {
            // The input would silently join the lines.
            const problem = headerValueProblem(event.clipboardData.getData('text').trim());
            if (!problem) return;
            event.preventDefault();
            setError(`headers.${index}.value`, { message: `Not pasted. ${problem}` });
          }}
          {...shared}
          {...register(`headers.${index}.value`, { validate: headerValueProblem })}
        />
        <Button
          variant="quiet"
          icon={isRevealed ? EyeOff : Eye}
          aria-label={`${isRevealed ? 'Hide' : 'Reveal'} ${label.toLowerCase()}`}
          onClick={() => setRevealed(!isRevealed)}
        />
        <Button variant="quiet" icon={X} aria-label={`Remove ${label.toLowerCase()}`} onClick={onRemove} />
      </div>
      {message && <FieldError id={errorId}>{message}</FieldError>}
    </div>
  );
}

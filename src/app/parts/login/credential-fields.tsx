import { useId, useState, type ReactNode } from 'react';
import { credentialsSchema, type Credentials } from '../../../filemaker/credentials.ts';
import { TextField } from '../../ui/field.tsx';

const MODES = [
  ['account', 'FileMaker'],
  ['otto', 'OttoFMS'],
  ['claris', 'Claris ID'],
] as const;

export function readCredentials(form: FormData): Credentials {
  return credentialsSchema.parse(Object.fromEntries(form));
}

export function CredentialFields({ last }: { last?: Credentials }): ReactNode {
  const [mode, setMode] = useState(last?.mode ?? 'account');
  const labelId = useId();
  return (
    <>
      <div role="radiogroup" aria-labelledby={labelId} className="grid grid-cols-3 gap-0.5 rounded-md bg-muted p-0.5">
        <span id={labelId} className="sr-only">
          Sign in with
        </span>
        {MODES.map(([value, label]) => (
          <label
            key={value}
            className="relative rounded py-1 text-center font-medium text-ink-soft has-checked:bg-surface has-checked:text-ink has-checked:shadow-sm has-focus-visible:outline-2 has-focus-visible:outline-accent"
          >
            <input
              type="radio"
              name="mode"
              value={value}
              checked={mode === value}
              onChange={() => setMode(value)}
              className="absolute inset-0 size-full cursor-pointer opacity-0"
            />
            {label}
          </label>
        ))}
      </div>
      {mode === 'account' && (
        <>
          <TextField
            label="Account"
            name="account"
            required
            autoComplete="username"
            defaultValue={last?.mode === 'account' ? last.account : ''}
            hint="An account of the file, with the fmodata privilege."
          />
          <TextField label="Password" name="password" type="password" autoComplete="current-password" data-autofocus />
        </>
      )}
      {mode === 'otto' && (
        <TextField
          label="OttoFMS key"
          name="key"
          type="password"
          required
          data-autofocus
          hint="A Data API key, starting with dk_. Needs OttoFMS 4.11 or later."
        />
      )}
      {mode === 'claris' && (
        <TextField
          label="Claris ID token"
          name="token"
          type="password"
          required
          data-autofocus
          hint="For FileMaker Cloud. A token lasts an hour."
        />
      )}
    </>
  );
}

import { useMutation } from '@tanstack/react-query';
import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { parseServerAddress } from '../../../filemaker/address.ts';
import type { Credentials } from '../../../filemaker/credentials.ts';
import { listedName } from '../../../filemaker/sign-in.ts';
import type { Config } from '../../../webhooks/server-api/local-api.ts';
import { paths } from '../../data/paths.ts';
import { Button } from '../../ui/button.tsx';
import { Checkbox, TextField } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { CredentialFields, readCredentials } from '../../parts/login/credential-fields.tsx';
import { signIn } from '../../data/session.ts';

/** Shown in place of whichever screen the URL names, so a deep link opens once the user is in. */
export function SignInPage({ config }: { config: Config }): ReactNode {
  const { database: linked } = useParams();
  const navigate = useNavigate();

  async function connect(form: FormData): Promise<void> {
    const typed = form.get('server');
    const address = config.serverFixed || typeof typed !== 'string' ? undefined : parseServerAddress(typed);
    const wanted = linked ?? address?.database;
    const names = await signIn(
      config,
      { server: address?.host ?? config.server, shared: readCredentials(form), files: [] },
      form.has('remember'),
      wanted,
    );
    const pasted = linked === undefined && wanted !== undefined ? listedName(names, wanted) : undefined;
    if (pasted !== undefined) await navigate(paths.webhooks(pasted));
  }

  async function trySandbox({ server, accounts }: NonNullable<Config['sandbox']>): Promise<void> {
    const files = accounts.map(({ database, account, password }): [string, Credentials] => [
      database,
      { mode: 'account', account, password },
    ]);
    // These accounts are public, so they are remembered for this tab without asking.
    await signIn(
      config,
      { server, shared: files[0]?.[1] ?? { mode: 'account', account: '', password: '' }, files },
      true,
      linked,
    );
  }

  const attempt = useMutation({ mutationFn: (run: () => Promise<void>) => run(), gcTime: 0 });
  const { sandbox } = config;

  return (
    <main className="mx-auto flex min-h-dvh w-full max-w-md flex-col justify-center gap-5 p-4">
      <title>Sign in · Webhook Manager</title>
      <div className="flex flex-col items-center gap-1 text-center">
        <img src="icon.svg" alt="" className="mb-2 size-10" />
        <h1 className="text-xl font-semibold tracking-tight">FileMaker Webhook Manager</h1>
        <p className="text-balance text-ink-soft">Manage OData webhooks, and see why deliveries fail.</p>
      </div>
      <form
        method="post"
        className="card space-y-4 p-5 shadow-sm"
        onSubmit={(event) => {
          event.preventDefault();
          const form = new FormData(event.currentTarget);
          attempt.mutate(() => connect(form));
        }}
      >
        {config.serverFixed ? (
          <TextField
            label="Server"
            readOnly
            value={config.server ?? 'This site’s FileMaker Server'}
            className="font-mono"
            hint="Fixed by whoever set up this app."
          />
        ) : (
          <TextField
            label="Server"
            name="server"
            required
            inputMode="url"
            placeholder="fms.example.com"
            className="font-mono"
            hint="A name, with a port if needed, or a pasted address: fmnet:, fmp:, WebDirect or OData."
          />
        )}
        <CredentialFields />
        <Checkbox label="Stay signed in until this tab closes" name="remember" />
        <ErrorNotice error={attempt.error} />
        <Button type="submit" variant="primary" busy={attempt.isPending} className="w-full">
          Connect
        </Button>
      </form>
      {sandbox && (
        <div className="card flex flex-wrap items-center gap-3 p-4">
          <p className="min-w-44 flex-1 text-ink-soft">
            No server at hand? Use a stand-in on this computer, with stuck queues to repair.
          </p>
          <Button
            icon={FlaskConical}
            disabledReason={attempt.isPending && 'Connecting'}
            onClick={() => attempt.mutate(() => trySandbox(sandbox))}
          >
            Try the sandbox
          </Button>
        </div>
      )}
    </main>
  );
}

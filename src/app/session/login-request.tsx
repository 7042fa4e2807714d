import { useMutation } from '@tanstack/react-query';
import { KeyRound } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toFileMakerError } from '../../filemaker/errors.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { CredentialFields, readCredentials } from './credential-fields.tsx';
import { credentialsFor, signInAgain, useSession } from './session.ts';

interface LoginRequestProps {
  /** None when the server's list of files was refused. */
  database?: string;
  error: unknown;
  /** The login worked before. */
  expired: boolean;
}

/** Asks for other credentials over the screen, which keeps whatever was typed into it. */
export function LoginRequest({ database, error, expired }: LoginRequestProps): ReactNode {
  const session = useSession();
  const [isOpen, setOpen] = useState(true);
  const attempt = useMutation({
    mutationFn: (form: FormData) => signInAgain(session, readCredentials(form), database),
    gcTime: 0,
  });
  const { kind, message, advice } = toFileMakerError(error);
  const title = expired ? 'Your login is no longer accepted' : `${database} needs its own account`;
  const reason =
    kind === 'privilege'
      ? `${message} ${advice}`
      : expired
        ? 'It expired or was changed. Sign in again to go on where you were.'
        : 'Each file checks its own accounts, and this one refused yours. The other files keep working.';
  return (
    <>
      <Notice
        tone="warn"
        title={title}
        actions={
          <Button small icon={KeyRound} onClick={() => setOpen(true)}>
            Sign in
          </Button>
        }
      >
        {reason}
      </Notice>
      {isOpen && (
        <Dialog title={title} description={reason} onClose={() => setOpen(false)}>
          <form
            method="post"
            className="space-y-4"
            onSubmit={(event) => {
              event.preventDefault();
              attempt.mutate(new FormData(event.currentTarget));
            }}
          >
            <CredentialFields last={credentialsFor(session.login, database)} />
            <ErrorNotice error={attempt.error} />
            <Button type="submit" variant="primary" busy={attempt.isPending} className="w-full">
              Connect
            </Button>
          </form>
        </Dialog>
      )}
    </>
  );
}

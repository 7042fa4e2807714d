import { KeyRound } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';

const LoginDialog = lazy(async () => ({ default: (await import('./login-dialog.tsx')).LoginDialog }));

interface LoginRequestProps {
  /** None when the server's list of files was refused. */
  database?: string;
  error: unknown;
  /** The login worked before. */
  expired: boolean;
}

/** Asks for other credentials over the screen, which keeps whatever was typed into it. */
export function LoginRequest({ database, error, expired }: LoginRequestProps): ReactNode {
  const [isOpen, setOpen] = useState(true);
  const { kind, code, message, advice } = toFileMakerError(error);
  const title = expired ? 'Your login is no longer accepted' : `${database} needs its own account`;
  const reason =
    kind === 'privilege' || code === '211' || code === '214'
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
      <Suspense>
        {isOpen && <LoginDialog database={database} title={title} reason={reason} onClose={() => setOpen(false)} />}
      </Suspense>
    </>
  );
}

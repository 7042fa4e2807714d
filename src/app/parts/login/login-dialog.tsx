import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { CredentialFields, readCredentials } from './credential-fields.tsx';
import { credentialsFor, signInAgain, useSession } from '../../data/session.ts';

interface LoginDialogProps {
  database: string | undefined;
  title: string;
  reason: string;
  onClose: () => void;
}

export function LoginDialog({ database, title, reason, onClose }: LoginDialogProps): ReactNode {
  const session = useSession();
  const attempt = useMutation({
    mutationFn: (form: FormData) => signInAgain(session, readCredentials(form), database),
    gcTime: 0,
  });
  return (
    <Dialog title={title} description={reason} onClose={onClose}>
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
  );
}

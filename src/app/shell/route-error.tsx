import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRouteError } from 'react-router';
import { toFileMakerError } from '../../filemaker/errors.ts';
import { paths } from '../data/paths.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';

export function RouteError(): ReactNode {
  const { message, detail } = toFileMakerError(useRouteError());
  return (
    <Page title="This view stopped working">
      <Notice
        tone="danger"
        title={message}
        quote={detail}
        actions={
          <Button small onClick={() => window.location.reload()}>
            Reload
          </Button>
        }
      >
        Your webhooks go on delivering, and the other views still work. If the app was just updated, reloading mends it.
      </Notice>
    </Page>
  );
}

export function NotFound(): ReactNode {
  return (
    <Page title="Not found">
      <Empty
        icon={Compass}
        title="There is no screen at this address"
        action={<ButtonLink to={paths.databases}>Go to the databases</ButtonLink>}
      />
    </Page>
  );
}

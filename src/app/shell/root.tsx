import { useQuery } from '@tanstack/react-query';
import { lazy, Suspense, useDeferredValue, useEffect, useRef, type ReactNode } from 'react';
import { Outlet, ScrollRestoration, useLocation } from 'react-router';
import { configSchema } from '../../webhooks/server-api/local-api.ts';
import { callLocal } from '../data/local-server.ts';
import { isNotifying } from '../data/notifications.ts';
import { restoreSession, sessionStore } from '../data/session.ts';
import { slowReads } from '../data/slow-reads.ts';
import { SignInPage } from '../pages/sign-in/sign-in-page.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { useStore } from '../ui/store.ts';
import { toasts } from '../ui/toasts.ts';
import { SandboxBanner } from './sandbox-banner.tsx';
import { Sidebar } from './sidebar.tsx';

const Toaster = lazy(async () => ({ default: (await import('../ui/toaster.tsx')).Toaster }));
const Notifier = lazy(async () => ({ default: (await import('./notifier.tsx')).Notifier }));
const SlowReadNotice = lazy(async () => ({ default: (await import('./slow-read-notice.tsx')).SlowReadNotice }));

export function Root(): ReactNode {
  const [slowRead] = useStore(slowReads);
  return (
    <>
      <Screen />
      <Suspense>{slowRead && <SlowReadNotice startedAt={slowRead.startedAt} />}</Suspense>
    </>
  );
}

function Screen(): ReactNode {
  const session = useStore(sessionStore);
  const config = useQuery({
    queryKey: ['', 'config'],
    queryFn: async () => {
      const loaded = await callLocal('config.json', configSchema);
      restoreSession(loaded);
      return loaded;
    },
    staleTime: Infinity,
    enabled: !session,
  });
  // The shell is rendered in slices, and meanwhile the last screen stays. Signing out takes effect at once.
  const wanted = session ? 'shell' : config.data && 'sign-in';
  const deferred = useDeferredValue(wanted);
  const screen = session ? deferred : wanted;
  if (session && screen === 'shell') return <Shell isSandbox={session.isSandbox} />;
  if (config.data && screen === 'sign-in') return <SignInPage config={config.data} />;
  return (
    <main className="mx-auto max-w-lg p-6">
      <ErrorNotice error={config.error} onRetry={config.refetch} />
    </main>
  );
}

function Shell({ isSandbox }: { isSandbox: boolean }): ReactNode {
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  const hasToasts = useStore(toasts).length > 0;
  const notifies = useStore(isNotifying);
  // After navigating, move the focus from the clicked link to the top of the new screen.
  useEffect(() => {
    if (pathname !== '' && !document.querySelector('[role=dialog]')) main.current?.focus({ preventScroll: true });
  }, [pathname]);

  return (
    <div className="min-h-dvh lg:grid lg:grid-cols-[14.5rem_minmax(0,1fr)]">
      <Sidebar />
      <main ref={main} tabIndex={-1} className="min-w-0 outline-none">
        {isSandbox && <SandboxBanner />}
        <div className="mx-auto max-w-[88rem] space-y-4 p-4 pb-16 lg:px-8 lg:pt-6">
          <Outlet />
        </div>
      </main>
      <Suspense>{hasToasts && <Toaster />}</Suspense>
      <Suspense>{notifies && <Notifier />}</Suspense>
      <ScrollRestoration />
    </div>
  );
}

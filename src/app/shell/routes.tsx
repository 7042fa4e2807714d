import type { ComponentType } from 'react';
import { Navigate, replace, type RouteObject } from 'react-router';
import { DatabasesPage } from '../pages/databases/databases-page.tsx';
import { signOut } from '../data/session.ts';
import { DatabaseLayout } from './database-layout.tsx';
import { Root } from './root.tsx';
import { NotFound, RouteError } from './route-error.tsx';
import { WebhooksPage } from '../pages/webhooks/webhooks-page.tsx';

/** Gives each route its own error boundary, so that a crash leaves the shell and the polling running. */
function withErrorBoundaries(routes: RouteObject[]): RouteObject[] {
  return routes.map((route) => ({ ...route, ErrorBoundary: RouteError }));
}

/** The router shows a blank page where a script fails to load, so the failure is thrown from the view instead. */
function view(load: () => Promise<ComponentType>): RouteObject['lazy'] {
  const failing = (error: unknown) => (): never => {
    throw error;
  };
  return { Component: () => load().catch(failing) };
}

export const routes: RouteObject[] = [
  {
    Component: Root,
    ErrorBoundary: RouteError,
    HydrateFallback: () => null,
    children: withErrorBoundaries([
      { index: true, Component: DatabasesPage },
      { path: 'inbox', lazy: view(async () => (await import('../pages/inbox/inbox-page.tsx')).InboxPage) },
      // This is a route so that a form with unsaved changes can block it and ask first.
      {
        path: 'sign-out',
        loader: () => {
          signOut();
          return replace('/');
        },
      },

      {
        path: 'db/:database',
        Component: DatabaseLayout,
        children: withErrorBoundaries([
          { index: true, element: <Navigate to="webhooks" replace /> },
          { path: 'webhooks', Component: WebhooksPage },
          {
            path: 'webhooks/new',
            lazy: view(async () => (await import('../pages/webhook-form/editor-page.tsx')).EditorPage),
          },
          // These come first, since `webhooks/:id/edit` also matches a relayed webhook with the key `edit`.
          {
            path: 'webhooks/relayed/:key',
            lazy: view(async () => (await import('../pages/relayed/relayed-page.tsx')).RelayedPage),
          },
          {
            path: 'webhooks/relayed/:key/edit',
            lazy: view(async () => (await import('../pages/webhook-form/relayed-editor-page.tsx')).RelayedEditorPage),
          },
          {
            path: 'webhooks/:id',
            lazy: view(async () => (await import('../pages/webhooks/webhook-page.tsx')).WebhookPage),
          },
          {
            path: 'webhooks/:id/edit',
            lazy: view(async () => (await import('../pages/webhook-form/editor-page.tsx')).EditorPage),
          },
          { path: 'queue', lazy: view(async () => (await import('../pages/queue/queue-page.tsx')).QueuePage) },
          { path: 'tables', lazy: view(async () => (await import('../pages/tables/tables-page.tsx')).TablesPage) },
          {
            path: 'tables/:table',
            lazy: view(async () => (await import('../pages/tables/table-page.tsx')).TablePage),
          },
          {
            path: 'tables/:table/records',
            lazy: view(async () => (await import('../pages/records/records-page.tsx')).RecordsPage),
          },
          {
            path: 'diagnostics',
            lazy: view(async () => (await import('../pages/diagnostics/diagnostics-page.tsx')).DiagnosticsPage),
          },
        ]),
      },
      { path: '*', Component: NotFound },
    ]),
  },
];

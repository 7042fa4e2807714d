import '../filemaker/configure-zod.ts';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createHashRouter } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { nextTask } from './data/next-task.ts';
import { queryClient } from './data/query-client.ts';
import { installConsoleProbes } from './pages/diagnostics/console-probes.ts';
import { routes } from './shell/routes.tsx';
import './styles.css';

/** Each step has a task of its own. Together with loading the scripts, they would hold up the page. */
async function start(root: Element): Promise<void> {
  await nextTask();
  const router = createHashRouter(routes);
  createRoot(root).render(
    <StrictMode>
      <QueryClientProvider client={queryClient}>
        <RouterProvider router={router} />
      </QueryClientProvider>
    </StrictMode>,
  );
  await nextTask();
  // The first formatted time loads the browser's locale data, which is slow. It would else fall into the list's render.
  new Date().toLocaleTimeString();
}

installConsoleProbes();

const root = document.querySelector('#root');
if (root) void start(root);

import '../filemaker/configure-zod.ts';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { RouterProvider } from 'react-router/dom';
import { queryClient } from './data/query-client.ts';
import { installConsoleProbes } from './pages/diagnostics/console-probes.ts';
import { router } from './shell/routes.tsx';
import './styles.css';

installConsoleProbes();

const root = document.querySelector('#root');
if (root) {
  createRoot(root).render(
    <StrictMode>
      <QueryClientProvider client={queryClient}>
        <RouterProvider router={router} />
      </QueryClientProvider>
    </StrictMode>,
  );
}

import type { Webhook } from '../../filemaker/webhook.ts';
import type { UnfinishedEdit } from '../../webhooks/definition/unfinished.ts';
import type { RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import { showDialog } from '../ui/dialog-host.tsx';

/** Each is given the webhook as the user saw it, and loads on demand. */
export const dialogs = {
  invoke: (webhook: Webhook): void =>
    showDialog(async () => (await import('./send/invoke-dialog.tsx')).InvokeDialog, { webhook }),
  resend: (webhook: Webhook): void =>
    showDialog(async () => (await import('./send/resend-dialog.tsx')).ResendDialog, { webhook }),
  repair: (webhook: Webhook): void =>
    showDialog(async () => (await import('./replace/repair-dialog.tsx')).RepairDialog, { webhook }),
  finish: (edit: UnfinishedEdit): void =>
    showDialog(async () => (await import('./replace/unfinished-dialogs.tsx')).FinishDialog, { edit }),
  undo: (edit: UnfinishedEdit): void =>
    showDialog(async () => (await import('./replace/unfinished-dialogs.tsx')).UndoDialog, { edit }),
  delete: (webhooks: Webhook[]): void =>
    showDialog(async () => (await import('./delete/delete-dialog.tsx')).DeleteDialog, { webhooks }),
  testInInbox: (webhook: Webhook): void =>
    showDialog(async () => (await import('./test/test-in-inbox-dialog.tsx')).TestInInboxDialog, { webhook }),
  starter: (webhook: Webhook): void =>
    showDialog(async () => (await import('./starter/starter-dialog.tsx')).StarterDialog, { webhook }),
  relayedStarter: (definition: RelayedDefinition): void =>
    showDialog(async () => (await import('./starter/relayed-starter-dialog.tsx')).RelayedStarterDialog, { definition }),
  /** With `isSelection`, the relayed webhooks are offered but not included at first. */
  export: (webhooks: Webhook[], isSelection = false): void =>
    showDialog(async () => (await import('./manifest/export-dialog.tsx')).ExportDialog, { webhooks, isSelection }),
  copy: (webhooks: Webhook[]): void =>
    showDialog(async () => (await import('./manifest/copy-dialog.tsx')).CopyDialog, { webhooks }),
  import: (): void => showDialog(async () => (await import('./manifest/import-dialog.tsx')).ImportDialog, {}),
};

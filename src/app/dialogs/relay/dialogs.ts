import type { Webhook } from '../../../filemaker/webhook.ts';
import type { RelayedRow } from '../../data/relay-view.ts';
import { showDialog } from '../../ui/dialog-host.tsx';

export const relayDialogs = {
  move: (webhook: Webhook): void => showDialog(async () => (await import('./move-dialog.tsx')).MoveDialog, { webhook }),
  export: ({ key }: RelayedRow): void =>
    showDialog(async () => (await import('../manifest/export-dialog.tsx')).ExportDialog, {
      webhooks: [],
      isSelection: false,
      relayedKey: key,
    }),
  delete: (row: RelayedRow): void =>
    showDialog(async () => (await import('./delete-dialog.tsx')).DeleteRelayedDialog, { row }),
  failed: (row: RelayedRow, action: 'replay' | 'dismiss'): void =>
    showDialog(async () => (await import('./failed-dialog.tsx')).FailedDialog, { row, action }),
  deletions: (row: RelayedRow, decision: 'send' | 'keep'): void =>
    showDialog(async () => (await import('./deletions-dialog.tsx')).DeletionsDialog, { row, decision }),
  release: (row: RelayedRow): void =>
    showDialog(async () => (await import('./release-dialog.tsx')).ReleaseDialog, { row }),
  testScript: (row: RelayedRow, script: string, onSent: (seq: number) => void): void =>
    showDialog(async () => (await import('./test-script-dialog.tsx')).TestScriptDialog, { row, script, onSent }),
  rotateSecret: (row: RelayedRow): void =>
    showDialog(async () => (await import('./rotate-dialog.tsx')).RotateDialog, { row }),
};

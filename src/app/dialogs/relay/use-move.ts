import { useMutation } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { useNavigate } from 'react-router';
import { hasKind } from '../../../filemaker/errors.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { titleOf } from '../../../webhooks/definition/identity.ts';
import type { Leftover } from '../../../webhooks/edit/leftovers.ts';
import { moveToRelay, type MoveProgress } from '../../../webhooks/move/move.ts';
import type { RelayedDefinition } from '../../../webhooks/relayed/definition.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { paths } from '../../data/paths.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { refreshRelay, relayClient } from '../../data/relay.ts';
import { toast } from '../../ui/toasts.ts';

export interface Move {
  start: (definition: RelayedDefinition) => void;
  /** Set while it runs. */
  progress: MoveProgress | undefined;
  /** Set while it waits to hear whether these may be dropped. */
  question: { leftovers: Leftover[]; answer: (mayDrop: boolean) => void } | undefined;
  error: unknown;
}

/** Runs a move for a dialog. Closing the dialog stops it before its next step. */
export function useMove(webhook: Webhook, onClose: () => void): Move {
  const database = useDatabase();
  const navigate = useNavigate();
  const [progress, setProgress] = useState<MoveProgress>({ step: 'create' });
  const [question, setQuestion] = useState<Move['question']>();
  const stop = useRef<AbortController>(undefined);
  useEffect(() => () => stop.current?.abort(), []);

  const moving = useMutation({
    mutationFn: async (definition: RelayedDefinition) => {
      const { signal } = (stop.current = new AbortController());
      const mayDrop = (leftovers: Leftover[]): Promise<boolean> =>
        new Promise<boolean>((answer) => {
          signal.addEventListener('abort', () => answer(false));
          setQuestion({ leftovers, answer });
        }).finally(() => setQuestion(undefined));
      const options = { mayDrop, onProgress: setProgress, signal };
      const result = await moveToRelay(database, await relayClient(database), webhook, definition, options).finally(
        () => Promise.all([refreshRelay(database), refreshWebhooks(database)]),
      );
      if (result.isFinished) {
        const detail = `The relay took over ${counted(result.handedOver, 'queued record')}.`;
        toast({ title: `Moved ${titleOf(webhook)} to the relay.`, ...(result.handedOver > 0 && { detail }) });
      }
      if (signal.aborted) return;
      if (result.isFinished) await navigate(paths.relayed(database.name, definition.key), { replace: true });
      onClose();
    },
  });
  const error = hasKind(moving.error, 'cancelled') ? undefined : moving.error;
  return { start: moving.mutate, progress: moving.isPending ? progress : undefined, question, error };
}

import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import type { RelayClient } from '../../webhooks/relayed/client.ts';
import { toastError } from '../ui/toasts.ts';
import { useDatabase } from './open-database.ts';
import { refreshRelay, relayClient } from './relay.ts';

interface ActionOptions<Result> {
  onDone?: (result: Result) => unknown;
  /** The caller shows the error itself, as a dialog does. Otherwise it becomes a toast. */
  inline?: boolean;
}

/** A call that changes something in the relay. The page shows the new state before `onDone` runs. */
export function useRelayAction<Result, Input = void>(
  act: (relay: RelayClient, input: Input) => Promise<Result>,
  { onDone, inline }: ActionOptions<Result> = {},
): UseMutationResult<Result, Error, Input> {
  const database = useDatabase();
  return useMutation({
    mutationFn: async (input: Input) => act(await relayClient(database), input).finally(() => refreshRelay(database)),
    onSuccess: (result) => onDone?.(result),
    onError: (error) => !inline && toastError(error),
  });
}

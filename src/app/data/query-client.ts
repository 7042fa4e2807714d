import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import { hasKind } from '../../filemaker/errors.ts';

/** The open file's list of webhooks is what asks for a login again, so any other refusal has it look at once. */
function onError(error: unknown): void {
  if (!hasKind(error, 'credentials')) return;
  void queryClient.refetchQueries(
    { type: 'active', predicate: ({ queryKey, state }) => queryKey[1] === 'webhooks' && state.error === null },
    { cancelRefetch: false },
  );
}

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: (error, { queryKey }) => queryKey[1] !== 'webhooks' && onError(error) }),
  mutationCache: new MutationCache({ onError }),
  defaultOptions: {
    // The client does its own retrying, and a server on this machine or network answers while the browser is "offline".
    queries: { retry: false, networkMode: 'always', refetchOnWindowFocus: false, refetchOnReconnect: false },
    mutations: { networkMode: 'always' },
  },
});

export const relayStatusKey = ({ name }: { name: string }): string[] => [name, 'relay', 'status'];

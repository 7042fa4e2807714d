import * as z from 'zod';
import { Client } from '../../filemaker/client.ts';
import { credentialsSchema, type Credentials } from '../../filemaker/credentials.ts';
import { proveLogin } from '../../filemaker/sign-in.ts';
import type { Connection } from '../../filemaker/transport.ts';
import { serverHeader, type Config } from '../../webhooks/server-api/local-api.ts';
import { nextTask } from './next-task.ts';
import { parseInWorker } from './parse-in-worker.ts';
import { databaseNamesQuery } from './queries.ts';
import { queryClient } from './query-client.ts';
import { logRequest, requestLog } from './request-log.ts';
import { cancelSlowReads, trackSlowRead } from './slow-reads.ts';
import { stored } from '../ui/storage.ts';
import { createStore, useStore } from '../ui/store.ts';
import { toasts } from '../ui/toasts.ts';

const loginSchema = z.object({
  version: z.literal(1),
  /** `host[:port]`; null when a static host does not say where its proxy leads. */
  server: z.string().nullable(),
  shared: credentialsSchema,
  /** Files that refused the shared credentials, with their own. */
  files: z.array(z.tuple([z.string(), credentialsSchema])),
});
type Login = z.infer<typeof loginSchema>;

const savedLogin = stored('sessionStorage', 'login', loginSchema);

export interface Session {
  config: Config;
  login: Login;
  /** Whether the login is kept in the tab's session storage. */
  remember: boolean;
  isSandbox: boolean;
  client: Client;
}

export const sessionStore = createStore<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useStore(sessionStore);
  if (!session) throw new Error('Nobody is signed in.');
  return session;
}

export function credentialsFor(login: Login, database?: string): Credentials {
  return login.files.find(([name]) => name === database)?.[1] ?? login.shared;
}

function newClient(server: string | null, credentials: Connection['credentials']): Client {
  // Named even when it is fixed: should the proxy restart for another server, it refuses these credentials.
  return new Client(
    {
      credentials,
      headers: server ? { [serverHeader]: server } : {},
      onRequest: logRequest,
      onSlowRead: trackSlowRead,
    },
    parseInWorker,
  );
}

function newSession(config: Config, login: Login, remember: boolean): Session {
  const session: Session = {
    config,
    login,
    remember,
    isSandbox: login.server === config.sandbox?.server,
    client: newClient(login.server, (database) => credentialsFor(session.login, database)),
  };
  return session;
}

export async function signIn(
  config: Config,
  given: Omit<Login, 'version'>,
  remember: boolean,
  database?: string,
): Promise<string[]> {
  const session = newSession(config, { version: 1, ...given }, remember);
  const names = await proveLogin(session.client, database);
  // The proof has just read a whole list of webhooks, and a new session renders the whole page.
  await nextTask();
  queryClient.setQueryData(databaseNamesQuery(session.client).queryKey, names);
  savedLogin.write(remember ? session.login : undefined);
  sessionStore.set(session);
  return names;
}

/** Takes up a login that the user asked this tab to keep, unless the proxy now leads to another server. */
export function restoreSession(config: Config): void {
  const login = savedLogin.read();
  if (login && (config.serverFixed ? login.server === config.server : login.server !== null)) {
    sessionStore.set(newSession(config, login, true));
  }
}

/** Gives one file, or with none the server, other credentials. They are tried first, and nothing on screen is lost. */
export async function signInAgain(session: Session, credentials: Credentials, database?: string): Promise<void> {
  const trial = newClient(session.login.server, () => credentials);
  await (database === undefined ? trial.databaseNames() : trial.database(database).webhooks.list());
  const { login } = session;
  const others = login.files.filter(([name]) => name !== database);
  // A Claris ID token serves every file, and expires for all at once.
  const isShared = database === undefined || (credentials.mode === 'claris' && login.shared.mode === 'claris');
  session.login = isShared
    ? { ...login, shared: credentials, files: others }
    : { ...login, files: [...others, [database, credentials]] };
  if (session.remember) savedLogin.write(session.login);
  await queryClient.invalidateQueries({ predicate: ({ queryKey }) => isShared || queryKey[0] === database });
}

export function signOut(): void {
  savedLogin.write();
  sessionStore.set(undefined);
  queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[1] !== 'config' });
  queryClient.getMutationCache().clear();
  cancelSlowReads();
  requestLog.set([]);
  toasts.set([]);
}

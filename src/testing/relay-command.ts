import type { SpawnOptions } from 'node:child_process';
import { RelayClient } from '../webhooks/relayed/client.ts';
import { startCommand } from './process.ts';
import { adminLogin } from './relay.ts';

/** The real process on free ports, and a client of its API. */
export async function startRelayCommand(server: string, database: string, flags: string[], options?: SpawnOptions) {
  const env = { FM_SERVER: server, FM_DATABASE: database, FM_USERNAME: 'admin', FM_PASSWORD: 'admin', ...options?.env };
  const command = startCommand(['relay', '--port', '0', '--doorbell-port', '0', ...flags], { ...options, env });
  const url = await command.printed(/Manager: (\S+)\n/);
  return { ...command, url, api: new RelayClient({ base: url, credentials: () => adminLogin }) };
}

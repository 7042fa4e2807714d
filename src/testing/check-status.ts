import type { Client } from '../filemaker/client.ts';
import { checkHealth } from '../webhooks/health/status.ts';

/** A single look, with no memory. */
export const checkStatus = async (client: Client, database?: string) =>
  (await checkHealth(client, { database })).report;

import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { type AppServerOptions, startAppServer } from '../server/app-server.ts';
import { send } from './http.ts';

/** A stand-in for the built app. */
export const stubWebRoot = join(import.meta.dirname, 'fixtures', 'web');

/** Starts the Node server for the current test, and gives a way to call it. */
export async function serveStub(options?: Partial<AppServerOptions>) {
  const app = await startAppServer({ webRoot: stubWebRoot, host: '127.0.0.1', port: 0, ...options });
  onTestFinished(() => app.close());
  return (path: string, sending?: Parameters<typeof send>[2]) => send(app.url, path, sending);
}

import { type Sandbox, startSandbox } from '../sandbox/sandbox.ts';

/** An open tab remembers the sandbox by its address, so the same port lets that tab outlive a restart. */
const preferredPort = 5444;

/** The sandbox that the sign-in page offers when no server is given. */
export function startDemoSandbox(dataDir?: string, profile?: string): Promise<Sandbox> {
  // A failure that has nothing to do with the port comes again, and is reported then.
  return startSandbox({ port: preferredPort, dataDir, profile }).catch(() => startSandbox({ dataDir, profile }));
}

import { type Sandbox, startSandbox } from '../sandbox/sandbox.ts';

/** An open tab remembers the sandbox by its address, so a fixed port keeps that tab working after a restart. */
const preferredPort = 5444;

/** The sandbox that the sign-in page offers when no server is given. */
export function startDemoSandbox(dataDir?: string, profile?: string): Promise<Sandbox> {
  // Fall back to any free port. If the port was not the cause, the second try fails too and reports it.
  return startSandbox({ port: preferredPort, dataDir, profile }).catch(() => startSandbox({ dataDir, profile }));
}

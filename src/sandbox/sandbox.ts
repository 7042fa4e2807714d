import { createServer } from 'node:https';
import type { HostedFile } from './data/hosted-file.ts';
import type { FileSeed } from './data/model.ts';
import { loadState } from './data/store.ts';
import { demoFiles } from './demo/demo.ts';
import { startDemoReceivers } from './demo/receivers.ts';
import { simulate, type SimulatedChange } from './demo/simulate.ts';
import { Host } from './host.ts';
import { CLARIS_TOKEN, OTTO_KEY } from './http/auth.ts';
import { selfSignedCertificate } from './http/certificate.ts';
import { htmlReply, type SandboxRequest } from './http/exchange.ts';
import { frontEndListener, type Interceptor } from './http/front-end.ts';
import { listen, type Listener } from './http/listen.ts';
import { route } from './http/router.ts';
import { resolveQuirks } from './behaviour/profiles.ts';
import type { Quirks } from './behaviour/quirks.ts';

export interface SandboxOptions {
  /** Any free port, unless given. */
  port?: number;
  /** Keeps the state in this folder, across restarts. */
  dataDir?: string;
  profile?: string;
  /** Overrides on top of the profile. */
  quirks?: Partial<Quirks>;
  allowRemoteDelivery?: boolean;
  retryMs?: number;
  /** How long an idle webhook takes to notice a change. */
  deliveryMs?: number;
  /** `bare` has the demo's files and records, without its webhooks. */
  seed?: 'demo' | 'bare';
  /** Files to host beside the demo's. */
  files?: FileSeed[];
}

export interface Sandbox {
  url: string;
  /** PEM, valid for 127.0.0.1 and localhost. */
  certificate: string;
  /** Those that have OData access. */
  readonly accounts: { database: string; account: string; password: string }[];
  ottoKey: string;
  clarisToken: string;
  /** The latest requests, oldest first, without their headers. */
  requests: SandboxRequest[];
  simulate: (change: SimulatedChange) => { rowId: number };
  file: (name: string) => HostedFile;
  setODataEnabled: (enabled: boolean) => void;
  intercept: (interceptor: Interceptor | undefined) => void;
  close: () => Promise<void>;
}

/** Starts a stand-in FileMaker Server on loopback. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const {
    port = 0,
    dataDir,
    retryMs = 1000,
    deliveryMs = 0,
    allowRemoteDelivery: allowRemote = false,
    files = [],
  } = options;
  const quirks = resolveQuirks(options.profile, options.quirks);
  const stored = dataDir === undefined ? undefined : loadState(dataDir);
  const { key, cert } = await selfSignedCertificate();

  const hasReceivers = stored ? stored.receivers !== undefined : options.seed !== 'bare';
  const receivers = hasReceivers ? await startDemoReceivers(stored) : undefined;
  const host = new Host({ quirks, retryMs, deliveryMs, allowRemote, dataDir, receivers: receivers?.urls });
  // Node's own limit would answer a long URL with 431 before the front end could answer 414.
  const server = createServer({ key, cert, maxHeaderSize: 1024 * 1024, keepAliveTimeout: 75_000 });
  let listener: Listener | undefined;
  const stop = async (): Promise<void> => {
    host.stop();
    await Promise.all([listener?.close(), receivers?.close()]);
  };

  try {
    // Listen before opening the files: a second sandbox that finds it busy must not write to the first one's folder.
    listener = await listen(server, port);
    host.open(stored?.files ?? [], stored ? files : [...demoFiles(receivers?.urls), ...files]);
  } catch (error) {
    await stop();
    throw error;
  }

  const url = `https://127.0.0.1:${listener.port}`;
  const engine = { origin: url, quirks, files: host.files, processor: host.processor };
  const requests: SandboxRequest[] = [];
  let interceptor: Interceptor | undefined;
  let closing: Promise<void> | undefined;
  server.on(
    'request',
    frontEndListener({
      requests,
      iisQueryLimit: quirks.iisQueryLimit,
      interceptor: () => interceptor,
      answer: async (request, headers) => {
        if (!host.odataEnabled) return htmlReply(502, 'Bad Gateway');
        const reply = await route(engine, request, headers);
        // Save before replying, so that an acknowledged write survives a crash.
        if (request.method !== 'GET' && !closing) host.flush();
        return reply;
      },
    }),
  );

  return {
    url,
    certificate: cert,
    get accounts() {
      return host.files.flatMap(({ name, data }) =>
        data.accounts
          .filter(({ fmodata }) => fmodata !== false)
          .map(({ account, password }) => ({ database: name, account, password })),
      );
    },
    ottoKey: OTTO_KEY,
    clarisToken: CLARIS_TOKEN,
    requests,
    simulate: (change) => simulate(host.file(change.database), change),
    file: (name) => host.file(name),
    setODataEnabled: (enabled) => {
      host.odataEnabled = enabled;
    },
    intercept: (next) => {
      interceptor = next;
    },
    close: () => (closing ??= stop().then(() => host.save())),
  };
}

import { afterAll, beforeAll, beforeEach, describe, onTestFinished } from 'vitest';
import { startAppServer } from '../server/app-server.ts';
import { stubWebRoot } from './app-server.ts';
import { send } from './http.ts';
import { skipNginx, startNginx } from './nginx.ts';
import { startUpstream } from './upstream.ts';

type Options = Omit<Parameters<typeof startNginx>[0], 'webRoot'>;
type FrontEnd = { url: string; close(): Promise<void> };

const starters = {
  Node: (options: Options) => startAppServer({ ...options, webRoot: stubWebRoot, host: '127.0.0.1', port: 0 }),
  nginx: (options: Options) => startNginx({ ...options, webRoot: stubWebRoot }),
};

function setUp(name: 'Node' | 'nginx') {
  let upstream: Awaited<ReturnType<typeof startUpstream>>;
  let front: FrontEnd;
  beforeAll(async () => {
    upstream = await startUpstream();
    front = await starters[name]({ server: upstream.server });
  });
  beforeEach(() => upstream.reset());
  afterAll(() => Promise.all([front.close(), upstream.close()]));
  return {
    name,
    upstream: () => upstream,
    url: () => front.url,
    call: (path: string, options?: Parameters<typeof send>[2]) => send(front.url, path, options),
    /** Starts another, for this test only, and gives its address. */
    startAnother: async (options: Partial<Options>) => {
      const another = await starters[name]({ server: upstream.server, ...options });
      onTestFinished(() => another.close());
      return another.url;
    },
  };
}

/** Runs one set of tests against the Node server and against the shipped nginx site. */
export function describeFrontEnds(tests: (front: ReturnType<typeof setUp>) => void) {
  describe('Node', () => tests(setUp('Node')));
  describe.skipIf(skipNginx)(skipNginx ? 'nginx (skipped: not installed)' : 'nginx', () => tests(setUp('nginx')));
}

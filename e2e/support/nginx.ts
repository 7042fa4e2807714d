import { skipNginx, startNginx } from '../../src/testing/nginx.ts';
import { test, webRoot } from './fixtures.ts';

/** Has the shipped nginx site serve the page, for the tests of the calling file or group. */
export function serveThroughNginx() {
  test.skip(skipNginx, 'nginx is not installed');
  test.use({
    ignoreHTTPSErrors: true,
    baseURL: async ({ sandbox }, use) => {
      const nginx = await startNginx({ server: new URL(sandbox.url).host, webRoot });
      await use(nginx.url);
      await nginx.close();
    },
  });
}

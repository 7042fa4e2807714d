import { skipNginx, startNginx } from '../src/testing/nginx.ts';
import { runMainJob } from './main-job.ts';
import { expect, test, webRoot } from './support/fixtures.ts';

test.skip(skipNginx, 'nginx is not installed');

test.use({
  ignoreHTTPSErrors: true,
  baseURL: async ({ sandbox }, use) => {
    const nginx = await startNginx({ server: new URL(sandbox.url).host, webRoot });
    await use(nginx.url);
    await nginx.close();
  },
});

test('the main job runs through the shipped nginx site, with spaces and accents in the names', async ({
  page,
  sandbox,
  receiver,
}) => {
  await page.goto('./');
  const server = page.getByLabel('Server', { exact: true });
  await expect(server).toHaveValue(new URL(sandbox.url).host);
  await expect(server).not.toBeEditable();
  await runMainJob(page, {
    receiver,
    sandbox,
    database: 'Équipe Café',
    table: 'Employés à bord',
    field: 'Nom complet',
  });
});

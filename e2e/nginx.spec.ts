import { runMainJob } from './main-job.ts';
import { button, expectFinished, signIn } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';
import { serveThroughNginx } from './support/nginx.ts';

serveThroughNginx();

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

test('the live test writes and cleans up through it, and says that it has no inbox', async ({ page, sandbox }) => {
  const before = structuredClone(sandbox.file('Shop').data.tables);
  await page.goto('./#/db/Shop/diagnostics');
  await signIn(page, '');
  await button(page, 'Run the live test').click();
  await expect(page.getByRole('dialog')).toContainText('There is no inbox');
  await expectFinished(page, 'live-plan-no-inbox');
  await button(page, 'Create the table and run').click();

  const card = page.getByRole('region', { name: 'Live test' });
  const findings = card.getByRole('list', { name: 'Findings' }).getByRole('listitem');
  await expect(findings.filter({ hasText: 'Deletions' })).toContainText('Unknown', { timeout: 60_000 });
  await expect(findings.filter({ hasText: 'Writing back' })).toContainText('creates it anew');
  await expect(card.getByRole('alert')).toHaveText([/no inbox.*--inbox-host/]);
  await findings.last().scrollIntoViewIfNeeded();
  await expectFinished(page, 'live-no-inbox');
  expect(sandbox.requests.filter(({ url }) => url.endsWith('/$batch'))).toHaveLength(1);
  expect(sandbox.file('Shop').data.tables).toEqual(before);
});

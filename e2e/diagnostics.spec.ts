import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import type { Sandbox } from '../src/sandbox/sandbox.ts';
import { expectFinished, openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

declare const FileMakerTests: Record<string, (...given: unknown[]) => Promise<any>>;

const probe = (page: Page, name: string, ...given: unknown[]) =>
  page.evaluate(([key, rest]) => FileMakerTests[key]!(...rest), [name, given] as const);

/** Without the attempts, which the demo's failing webhooks go on counting. */
const webhooksOf = (sandbox: Sandbox) =>
  sandbox
    .file('Shop')
    .webhooks()
    .map((webhook) => ({ ...webhook, queue: webhook.queue.map(({ rowIDs }) => rowIDs) }));

const fault = (message: string) => ({ status: 500, body: JSON.stringify({ error: { code: '-1', message } }) });

test('every probe runs in the console, prints a table, and leaves the webhooks as they were', async ({
  page,
  sandbox,
}) => {
  const before = webhooksOf(sandbox);
  let tables = 0;
  page.on('console', (message) => (tables += Number(message.type() === 'table')));
  await page.goto('./');
  await expect(probe(page, 'quickTest', 'Shop')).rejects.toThrow('Sign in first');
  await openApp(page);

  expect(await probe(page, 'help')).toHaveLength(9);
  expect(await probe(page, 'quickTest', 'Shop')).toMatchObject({ success: true, webhooks: 4, version: '26.0.1' });
  expect(await probe(page, 'validateAllEndpoints', 'Shop')).toMatchObject({
    success: true,
    matrix: { 'Webhook.Invoke': { POST: { outcome: 'accepted' }, DELETE: { outcome: 'refused', status: 400 } } },
  });
  const { id } = await probe(page, 'testCreateWebhook', 'Shop', 'Orders');
  expect(id).toBe(5);
  expect(await probe(page, 'testInvokeWebhook', 'Shop', id)).toMatchObject({ outcome: 'delivered', rowIds: [1, 2, 3] });
  expect(await probe(page, 'testDeleteWebhook', 'Shop', String(id))).toMatchObject({ success: true });
  expect(await probe(page, 'testWebhookNameSupport', 'Shop', 'Orders')).toMatchObject({ nameSupported: false });
  expect(await probe(page, 'fullIntegrationTest', 'Équipe Café', 'Employés à bord')).toMatchObject({ success: true });
  expect(await probe(page, 'checkUnknowns', 'Shop')).toMatchObject({ success: true });
  // The matrix is a table of its own.
  await expect.poll(() => tables).toBe(10);

  const empty = await probe(page, 'testCreateWebhook', 'Shop', 'Returns');
  await expect(probe(page, 'testInvokeWebhook', 'Shop', empty.id, 'Returns')).rejects.toThrow('Returns is empty');
  await probe(page, 'testDeleteWebhook', 'Shop', empty.id);
  await expect(probe(page, 'testDeleteWebhook', 'Shop', empty.id)).rejects.toThrow('does not exist');
  await expect(probe(page, 'testDeleteWebhook', 'Shop')).rejects.toThrow('webhookId must be');
  await expect(probe(page, 'fullIntegrationTest', 'Shop')).rejects.toThrow('tableName must be');
  await expect(probe(page, 'quickTest')).rejects.toThrow('database must be');

  expect(webhooksOf(sandbox)).toEqual(before);
  const invokes = sandbox.requests.filter(({ url }) => url.includes('Invoke'));
  expect(new Set(invokes.map(({ method }) => method))).toEqual(new Set(['POST', 'PUT', 'PATCH', 'DELETE']));
  for (const { body } of invokes) expect(body).toMatch(/^\{"rowIDs":\[\d/);
});

test('a probe that fails after its Add, or never hears of it, still cleans up', async ({ page, sandbox }) => {
  const before = webhooksOf(sandbox);
  await openApp(page);
  const failOnce = () => {
    const faults = new Map<string, 'drop-after' | ReturnType<typeof fault>>([
      ['POST Add', 'drop-after'],
      ['GET Get', fault('Injected')],
    ]);
    sandbox.intercept(({ method, url }) => {
      const call = `${method} ${/Webhook\.(\w+)/.exec(url)?.[1]}`;
      const injected = faults.get(call);
      faults.delete(call);
      return injected;
    });
  };
  for (const name of ['fullIntegrationTest', 'validateAllEndpoints', 'testWebhookNameSupport', 'checkUnknowns']) {
    failOnce();
    const { success, steps } = await probe(page, name, 'Shop', 'Orders');
    expect([name, success, steps.at(-1)]).toMatchObject([name, false, { step: 'Clean up', outcome: 'passed' }]);
    expect(webhooksOf(sandbox)).toEqual(before);
  }
  failOnce();
  await expect(probe(page, 'testCreateWebhook', 'Shop', 'Orders')).rejects.toThrow('could not be read back');
  expect(webhooksOf(sandbox)).toEqual(before);
});

test('the page runs the probes, shows a failure, and downloads a report with nothing private', async ({
  page,
  sandbox,
}) => {
  const before = webhooksOf(sandbox);
  await openApp(page, '/db/Shop/diagnostics');
  await expect(page.getByRole('table', { name: 'Recent requests' })).toContainText(
    'GET /fmi/odata/v4/Shop/Webhook.GetAll',
  );
  await page.getByRole('combobox', { name: 'Table', exact: true }).selectOption('Customers');
  await expectFinished(page, 'diagnostics-start');

  await page.getByRole('button', { name: 'Run all' }).click();
  await expect(page.getByRole('status').filter({ hasText: 'Passed' })).toHaveCount(6, { timeout: 45_000 });
  const questions = page.getByRole('region', { name: 'Open questions' });
  await expect(questions.getByRole('listitem').filter({ hasText: 'Does the server reach the inbox?' })).toContainText(
    'Yes',
  );
  const matrix = page.getByRole('table', { name: 'Endpoints by method' });
  await expect(matrix.getByRole('row', { name: 'Webhook.Add' }).getByRole('cell')).toHaveText([
    'Webhook.Add',
    'Refused 400',
    'Accepted',
    'Refused 400',
    'Refused 400',
    'Refused 400',
  ]);

  sandbox.intercept(({ url }) => (url.includes('Invoke') ? fault('crm.internal refused Jane') : undefined));
  const trip = page.getByRole('region', { name: 'Create, invoke and delete' });
  await trip.getByRole('button', { name: 'Run' }).click();
  await expect(trip.getByRole('alert')).toContainText('crm.internal refused Jane');
  await matrix.scrollIntoViewIfNeeded();
  await expectFinished(page, 'diagnostics-results');
  expect(webhooksOf(sandbox)).toEqual(before);

  const saving = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download report' }).click();
  const text = await readFile(await (await saving).path(), 'utf8');
  expect(text).not.toMatch(/crm\.internal|Jane|127\.0\.0\.1|admin|Basic |Shop|Customers/);
  expect(JSON.parse(text)).toMatchObject({
    probes: { quickTest: { success: true }, roundTrip: { success: false } },
    requests: expect.arrayContaining([expect.objectContaining({ call: '/DATABASE/Webhook.Invoke', status: 500 })]),
  });
});

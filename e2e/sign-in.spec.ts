import { button, expectFinished, heading, link, openApp, signIn } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

const storage = (page) =>
  page.evaluate(() => ({ local: Object.entries(localStorage), session: Object.entries(sessionStorage) }));

test('each failure to sign in has its own message', async ({ page, sandbox, receiver }) => {
  const alert = page.getByRole('alert');
  await page.goto('./');
  await expect(button(page, 'Try the sandbox')).toBeVisible();
  await expectFinished(page, 'sign-in');

  await signIn(page, sandbox.url, { password: 'wrong' });
  await expect(alert).toContainText('The account or password is wrong.');
  await expectFinished(page, 'sign-in-error');

  await signIn(page, sandbox.url, { account: 'clerk', password: 'clerk' });
  await expect(alert).toContainText('fmodata extended privilege');
  await expect(alert).toContainText('This account may not use OData');

  sandbox.file('Shop').setOpen(false);
  await signIn(page, `${sandbox.url}/fmi/odata/v4/Shop`);
  await expect(alert).toContainText('The file is closed');
  sandbox.file('Shop').setOpen(true);

  sandbox.setODataEnabled(false);
  await signIn(page, sandbox.url);
  await expect(alert).toContainText('OData seems to be switched off');
  sandbox.setODataEnabled(true);

  await receiver.stop();
  await signIn(page, new URL(receiver.url).host);
  await expect(alert).toContainText('The server cannot be reached.');

  sandbox.intercept(() => ({ status: 200, body: '<html><title>Guest network</title></html>' }));
  await signIn(page, sandbox.url);
  await expect(alert).toContainText(/a web page in place of an answer.*Guest network/);

  await signIn(page, 'http://127.0.0.1');
  await expect(alert).toContainText('https only');
});

test.describe('on a server before 22.0.4', () => {
  test.use({ sandboxOptions: { profile: 'too-old' } });
  test('the message names the version', async ({ page, sandbox }) => {
    await page.goto('./');
    await signIn(page, sandbox.url);
    await expect(page.getByRole('alert')).toContainText(/22\.0\.2, which is too old.*22\.0\.4 or later/);
  });
});

test('a deep link opens after sign-in, and the password is stored only on request', async ({ page, sandbox }) => {
  sandbox.file('Shop').setPassword('admin', 'hunter-two');
  const urls: string[] = [];
  page.on('request', (request) => urls.push(request.url()));
  await page.goto('./#/db/Shop/webhooks/2');
  await signIn(page, sandbox.url, { password: 'hunter-two' });
  await expect(heading(page, 'Orders to warehouse')).toBeVisible();
  expect(JSON.stringify([await storage(page), urls, page.url()])).not.toContain('hunter-two');

  await page.reload();
  await page.getByLabel('Stay signed in').check();
  await signIn(page, sandbox.url, { password: 'hunter-two' });
  await expect(heading(page, 'Orders to warehouse')).toBeVisible();
  await page.reload();
  await expect(heading(page, 'Orders to warehouse')).toBeVisible();
  expect(JSON.stringify((await storage(page)).local)).not.toContain('hunter-two');

  await link(page, 'Sign out').click();
  await expect(button(page, 'Connect')).toBeVisible();
  expect(JSON.stringify(await storage(page))).not.toContain('hunter-two');
});

test('what version 1 stored in the browser is still read', async ({ page, sandbox }) => {
  const shared = { mode: 'account', account: 'admin', password: 'admin' };
  await page.addInitScript(
    (login) => {
      sessionStorage.setItem('fm-webhooks.login', JSON.stringify(login));
      localStorage.setItem('fm-webhooks.poll', '{"version":1,"intervalMs":15000}');
    },
    { version: 1, server: new URL(sandbox.url).host, shared, files: [] },
  );
  await page.goto('./#/db/Shop/webhooks');
  await expect(page.getByLabel('Refresh interval')).toHaveValue('15000');
});

test('a pasted OData URL opens its file', async ({ page, sandbox }) => {
  await page.goto('./');
  await signIn(page, `${sandbox.url}/fmi/odata/v4/Shop.fmp12/Orders?$top=1`);
  await expect(link(page, 'Orders to ERP')).toBeVisible();
});

for (const [mode, label, secret, root] of [
  ['OttoFMS', 'OttoFMS key', 'ottoKey', '/otto/fmi/odata/v4'],
  ['Claris ID', 'Claris ID token', 'clarisToken', '/fmi/odata/v4'],
] as const) {
  test(`signs in with ${mode}`, async ({ page, sandbox }) => {
    await page.goto('./#/db/Shop/webhooks');
    await page.getByLabel('Server', { exact: true }).fill(sandbox.url);
    await page.getByRole('radio', { name: mode }).check();
    await page.getByLabel(label).fill(sandbox[secret]);
    await button(page, 'Connect').click();
    await expect(link(page, 'Orders to ERP')).toBeVisible();
    expect(sandbox.requests.filter(({ url }) => !url.startsWith(root))).toEqual([]);
  });
}

test('a file that refuses the account asks for its own, and the others keep working', async ({ page, sandbox }) => {
  await page.goto('./');
  await signIn(page, sandbox.url);
  await expect(page.getByRole('row', { name: /Équipe Café/ })).toContainText('Needs its own account');
  await expect(page.getByRole('row', { name: /Shop/ })).toContainText(/1 frozen.*1 failing.*2 healthy/);
  await expectFinished(page, 'databases');

  await link(page, 'Équipe Café').click();
  const dialog = page.getByRole('dialog', { name: 'Équipe Café needs its own account' });
  await dialog.getByLabel('Account', { exact: true }).fill('gestion');
  await dialog.getByLabel('Password').fill('crème brûlée');
  await expectFinished(page, 'own-account');
  await button(dialog, 'Connect').click();
  await expect(link(page, 'Employés vers la paie')).toBeVisible();
  await page.getByRole('combobox', { name: 'Database' }).selectOption('Shop');
  await expect(link(page, 'Orders to ERP')).toBeVisible();
});

test('an expired login asks again, and the half-filled form is kept', async ({ page, sandbox, receiver }) => {
  await openApp(page, '/db/Shop/webhooks/new?table=Orders');
  await page.getByLabel('URL', { exact: true }).fill(receiver.url);
  await page.getByLabel('Name', { exact: true }).fill('Half done');
  await expect(page.getByText('320 records match now.')).toBeVisible();
  sandbox.file('Shop').setPassword('admin', 'changed');

  const dialog = page.getByRole('dialog', { name: 'Your login is no longer accepted' });
  await dialog.getByLabel('Password').fill('changed');
  await button(dialog, 'Connect').click();
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'Half done')).toBeVisible();
});

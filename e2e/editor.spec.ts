import { button, expectFinished, heading, link, openApp, writesTo } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';

const REFUSED = 'Not saved. Mend what is marked above.';
const lastAdded = (sandbox) => sandbox.file('Shop').webhooks().at(-1);

async function startNew(page, query = 'table=Orders&select=ROWID') {
  await openApp(page, `/db/Shop/webhooks/new?${query}`);
  await page.getByLabel('URL', { exact: true }).fill('https://receiver.invalid/hook');
}

const mistakes = {
  operators: [
    ['"Number" = 5', '"Number" eq 5'],
    ['"Number" ≠ 5', '"Number" ne 5'],
    ['"Number" <> 5', '"Number" ne 5'],
    ['"Number" >= 5', '"Number" ge 5'],
    ['"Number" gt 5 && "Number" lt 9', '"Number" gt 5 and "Number" lt 9'],
    ['$filter="Number" eq 5', '"Number" eq 5'],
  ],
  'quotes and names': [
    ['"Status" eq ‘Open’', `"Status" eq 'Open'`],
    ['"Status" eq "Open"', `"Status" eq 'Open'`],
    ['Total due gt 0', '"Total due" gt 0'],
    ['id gt 0', '"id" gt 0'],
    [`Orders::Status eq 'Open'`, `"Status" eq 'Open'`],
    ['"total DUE" gt 0', '"Total due" gt 0'],
    ['"Totl due" gt 0', '"Total due" gt 0'],
  ],
  values: [
    [`"Order date" gt '2026-02-14'`, '"Order date" gt 2026-02-14'],
    ['"Modified" gt 2026-02-14T10:00:00', '"Modified" gt 2026-02-14T10:00:00Z'],
    [`"Notes" eq ''`, 'length("Notes") eq 0'],
    ['"Order date" gt 12/31/2026', '"Order date" gt 2026-12-31'],
    ['"Order date" gt 31.12.2026', '"Order date" gt 2026-12-31'],
    ['"Order date" gt 03/04/2026', '"Order date" gt 2026-03-04'],
  ],
};

for (const [kind, cases] of Object.entries(mistakes)) {
  test(`mistakes in ${kind} never reach Webhook.Add, and one click mends each`, async ({ page, sandbox }) => {
    await startNew(page);
    const filter = page.getByRole('textbox', { name: 'Filter' });
    const problem = page.getByRole('listitem').filter({ hasText: 'Error:' });
    for (const [typed, mended] of cases) {
      await filter.fill(typed);
      await button(page, 'Create webhook').click();
      await expect(page.getByText(REFUSED), typed).toBeVisible();
      await expect(filter).toHaveAttribute('aria-invalid', 'true');
      if (typed.includes('03/04')) await expect(problem.getByRole('button')).toHaveText([/03-04/, /04-03/]);
      await problem.getByRole('button').first().click();
      await expect(filter).toHaveText(mended);
      await expect(page.getByText(REFUSED)).toBeHidden();
    }
    expect(writesTo(sandbox)).toEqual([]);
    await button(page, 'Create webhook').click();
    await expect(heading(page, 'Webhook 5')).toBeVisible();
    expect(lastAdded(sandbox).filter).toBe(cases.at(-1)[1]);
  });
}

test('a filter that is too long or too deep, a bad URL and bad headers are refused', async ({ page, sandbox }) => {
  await startNew(page);
  const filter = page.getByRole('textbox', { name: 'Filter' });
  for (const [text, words] of [
    [`"Notes" eq '${'x'.repeat(8000)}'`, /Error:.*8,000/],
    [`${'('.repeat(51)}"Number" eq 1${')'.repeat(51)}`, /Error:.*50/],
  ] as const) {
    await filter.fill(text);
    await button(page, 'Create webhook').click();
    await expect(page.getByText(REFUSED)).toBeVisible();
    await expect(page.getByRole('listitem').filter({ hasText: words })).toBeVisible();
  }
  await filter.fill('Total due > 0');
  await page.getByLabel('URL', { exact: true }).fill('javascript:alert(1)');
  await button(page, 'Add header').click();
  await page.getByLabel('Header 1 name').fill('Two words');
  await button(page, 'Create webhook').click();
  await expect(page.getByLabel('URL', { exact: true })).toHaveAccessibleDescription(/must start with https/);
  await expect(page.getByLabel('Header 1 name')).toHaveAccessibleDescription(/no spaces/);
  await expectFinished(page, 'editor-errors');
  expect(writesTo(sandbox)).toEqual([]);
});

test('what the server refuses, the editor refuses beside the field', async ({ page, sandbox }) => {
  await startNew(page, 'table=Orders&select="Notes"');
  await expect(page.getByText('320 records match now.')).toBeVisible();
  sandbox.file('Shop').removeField('Orders', 'Notes');
  await button(page, 'Create webhook').click();
  await expect(page.getByRole('combobox', { name: 'Fields' })).toHaveAccessibleDescription(
    /FileMaker refused.*Notes.*8309/,
  );
  expect(writesTo(sandbox)).toEqual([]);
});

test('when the check cannot run, the user is told and may save anyway', async ({ page, sandbox }) => {
  await startNew(page, 'table=Orders~archive&select="Status"');
  await button(page, 'Create webhook').click();
  await expect(page.getByText('could not be checked on the server')).toBeVisible();
  expect(writesTo(sandbox)).toEqual([]);
  await button(page, 'Save anyway').click();
  await expect(heading(page, 'Webhook 5')).toBeVisible();
});

test('the count, the payload and the warnings follow the form, with no request per key', async ({
  page,
  sandbox,
  receiver,
}) => {
  await openApp(page, '/db/Shop/webhooks/new');
  await expect(page.getByRole('textbox', { name: 'Filter' })).toBeVisible();
  await expectFinished(page, 'editor-empty');
  await page.getByLabel('Table', { exact: true }).selectOption('Orders');
  await expect(page.getByText('320 records match now.')).toBeVisible();
  await expect(page.getByText('No fields are chosen, so all are sent')).toBeVisible();

  // A stopped clock makes the typing as fast as a person's, however slow the machine is.
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 1000);
  sandbox.requests.length = 0;
  await page.getByRole('textbox', { name: 'Filter' }).pressSequentially('Number gt 20317');
  await page.clock.resume();
  await expect(page.getByText('3 records match now.')).toBeVisible();
  await expect(page.getByRole('group', { name: 'Payload preview' })).toContainText('"Number": 20318');
  expect(sandbox.requests.filter(({ url }) => url.includes('/Orders?'))).toHaveLength(2);

  await page.getByLabel('URL', { exact: true }).fill(`http://localhost:${new URL(receiver.url).port}/hook`);
  await button(page, 'Generate secret').click();
  await expect(page.getByText('secrets travel unencrypted')).toBeVisible();
  await expect(page.getByText('localhost means the FileMaker machine')).toBeVisible();
  await expectFinished(page, 'editor');
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'Webhook 5')).toBeVisible();
  expect(lastAdded(sandbox).headers['X-Webhook-Secret']).toMatch(/^[\da-f]{64}$/);
});

test('another tool’s webhook opens with nothing dropped, and a missing field is flagged', async ({ page, sandbox }) => {
  const file = sandbox.file('Shop');
  const fieldId = file.table('Orders').entityIdOf(file.table('Orders').field('Status'));
  const select = ` Number ,"Total due",${fieldId},  Vanished`;
  const headers = { authorization: 'Basic eA==' };
  const id = file.addWebhook({ webhook: 'https://receiver.invalid', tableName: 'Orders', select, headers });
  await openApp(page, `/db/Shop/webhooks/${id}/edit`);
  await expect(page.getByText('4 chosen')).toBeVisible();
  await expect(page.getByRole('alert')).toContainText('Orders has no field named Vanished.');

  await button(page, 'Remove Vanished').click();
  await button(page, 'Save').click();
  await expect(button(page, 'Replace webhook')).toBeVisible();
  await expectFinished(page, 'edit-review');
  await button(page, 'Replace webhook').click();
  await button(page, 'Done').click();
  expect(lastAdded(sandbox)).toMatchObject({ select: `Number,"Total due",${fieldId}`, headers });
});

test('saving with no change does nothing, and Duplicate gets a key of its own', async ({ page, sandbox }) => {
  await openApp(page, '/db/Shop/webhooks/1/edit');
  await button(page, 'Save').click();
  await expect(heading(page, 'Orders to ERP')).toBeVisible();
  expect(writesTo(sandbox)).toEqual([]);

  await link(page, 'Duplicate').click();
  await expect(page.getByText('already sends this table to this URL')).toBeVisible();
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'Orders to ERP copy')).toBeVisible();
  const { select, filter } = sandbox.file('Shop').webhook(1);
  expect(lastAdded(sandbox)).toMatchObject({
    select,
    filter,
    headers: { 'X-Webhook-Key': expect.stringMatching(/^wh_/) },
  });
});

test.describe('on a server that does not echo advanced options', () => {
  test.use({ sandboxOptions: { profile: 'contrary' } });
  test('they are sent, and said to be unconfirmed', async ({ page, sandbox }) => {
    await startNew(page);
    await page.getByText('Advanced', { exact: true }).click();
    await page.getByLabel('Most failed attempts').fill('5');
    await page.getByLabel('Key the payload by field id').check();
    await button(page, 'Create webhook').click();
    await expect(page.getByText('cannot be confirmed, or carried into a later edit')).toBeVisible();
    expect(lastAdded(sandbox)).toMatchObject({ maxFailedAttempts: 5, queryHeaders: { Prefer: 'fmodata.entity-ids' } });
  });
});

test.describe('in a file with more tables than a list can hold', () => {
  const tables = Array.from({ length: 600 }, (_, index) => ({ name: `Table ${index}`, fields: ['Name'] }));
  test.use({ sandboxOptions: { files: [{ name: 'Many', tables }] } });
  test('any table can be found and chosen', async ({ page }) => {
    await openApp(page, '/db/Many/webhooks/new');
    await expect(page.getByRole('option', { name: /^100 more/ })).toBeAttached();
    await page.getByRole('searchbox', { name: 'Narrow the tables' }).fill('599');
    await page.getByLabel('Table', { exact: true }).selectOption('Table 599');
    await expect(page.getByText('0 records match now.')).toBeVisible();
    await expectFinished(page, 'editor-many-tables');
  });
});

test('leaving a changed form asks first', async ({ page }) => {
  await startNew(page);
  await link(page, 'Tables').click();
  await button(page, 'Keep editing').click();
  await expect(page.getByLabel('URL', { exact: true })).toHaveValue('https://receiver.invalid/hook');
  await link(page, 'Cancel').click();
  await button(page, 'Leave').click();
  await expect(heading(page, 'Webhooks')).toBeVisible();
});

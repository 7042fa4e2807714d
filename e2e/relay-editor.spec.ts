import { Webhook } from 'standardwebhooks';
import { button, expectFinished, heading, link, openApp } from './support/app.ts';
import { expect, test } from './support/relay.ts';

const preview = (page) => page.getByRole('group', { name: 'Payload preview' });

test('a relayed webhook is made in the usual editor, and the receiver gets what the preview showed', async ({
  page,
  sandbox,
  api,
  tableReceiver,
}) => {
  await openApp(page, `/db/Shop/webhooks/new?table=Orders&select=Status,"Total due"&filter="id" le 1002`);
  await expect(page.getByRole('radio', { name: 'Direct' })).toBeChecked();
  await expect(preview(page)).toContainText('@odata.context');
  await page.getByRole('radio', { name: 'Through the relay' }).check();
  await expect(preview(page)).toContainText('record.updated');
  const previewed = JSON.parse(await preview(page).innerText());

  await page.getByRole('radio', { name: 'FileMaker’s shape' }).check();
  await expect(preview(page)).toContainText('@odata.context');
  await expect(page.getByText('no deletion is sent')).toBeVisible();
  await page.getByRole('radio', { name: 'The relay’s events' }).check();

  await page.getByLabel('URL', { exact: true }).fill(tableReceiver.url);
  await page.getByLabel('Name', { exact: true }).fill('Orders to ERP');
  await page.getByLabel('Also send the records that exist now').check();
  await page.getByLabel('Records in parallel').fill('65');
  await button(page, 'Add header').click();
  await page.getByLabel('Header 1 name').fill('webhook-id');
  await page.getByLabel('Header 1 value').fill('swordfish');
  await button(page, 'Create webhook').click();
  await expect(page.getByRole('alert')).toHaveText([/set by the relay/, /from 1 to 64/]);
  await page.getByLabel('Records in parallel').fill('1');
  await page.getByLabel('Header 1 name').fill('X-Token');

  const secretField = page.getByLabel('Signing secret', { exact: true });
  await expect(secretField).toHaveAttribute('type', 'password');
  await button(page, 'Reveal signing secret').click();
  await expect(secretField).toHaveAttribute('type', 'text');
  const secret = await secretField.inputValue();
  await expectFinished(page, 'relay-editor-receiver');
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'Orders to ERP')).toBeVisible();

  await expect.poll(tableReceiver.story).toEqual(['created 1', 'created 2']);
  const { text, headers, event } = tableReceiver.accepted[0];
  expect(event.data).toEqual(previewed.data);
  expect(new Webhook(secret).verify(text, headers)).toEqual(event);
  expect(headers['x-token']).toBe('swordfish');
  expect((await api.status()).webhooks[0].definition).toMatchObject({ select: ['Status', 'Total due'], parallel: 1 });
  expect(JSON.stringify(sandbox.file('Shop').webhooks())).not.toContain(tableReceiver.url);
});

test('the editor says which values change without an edit, and sets the deep sweep', async ({
  page,
  sandbox,
  api,
  tableReceiver,
}) => {
  sandbox.file('Shop').addField('Orders', { name: 'Age', type: 'number', calculation: true });
  await openApp(page, '/db/Shop/webhooks/new?table=Orders&select=Status');
  await page.getByRole('radio', { name: 'Through the relay' }).check();
  await page.getByLabel('URL', { exact: true }).fill(tableReceiver.url);
  const notice = page.getByRole('status').filter({ hasText: 'can change without an edit' });
  await expect(preview(page)).toContainText('record.updated');
  await expect(notice).toBeHidden();
  await page.getByRole('textbox', { name: 'Filter' }).fill('"Age" eq null');
  await expect(notice).toContainText(/Age.*none is set/);
  await page.evaluate(() => scrollTo(0, 0));
  await expectFinished(page, 'relay-editor');
  await page.getByLabel('Minutes between deep sweeps').fill('15');
  await expect(notice).toContainText('waits for the next deep sweep');
  await button(page, 'Create webhook').click();
  await expect(page.getByRole('region', { name: 'Finding changes' })).toContainText('Every 15 min');
  expect((await api.status()).webhooks[0].definition.deepSweepEvery).toBe(900);
});

test('an edit works while FileMaker is down, and never overwrites someone else’s', async ({
  page,
  sandbox,
  api,
  addRelayed,
  tableReceiver,
}) => {
  await addRelayed({ key: 'edit', filter: 'Total due gt 0', deepSweepEvery: 100 });
  const { definition } = await api.get('edit');
  await openApp(page, '/db/Shop/webhooks/relayed/edit');
  await expect(heading(page, 'Orders to ERP')).toBeVisible();
  sandbox.setODataEnabled(false);
  await link(page, 'Edit').click();
  await page.getByLabel('URL', { exact: true }).fill(`${tableReceiver.url}/new`);
  await button(page, 'Save').click();
  await expect(heading(page, 'Orders to ERP')).toBeVisible();
  const edited = { ...definition, to: { ...definition.to, url: `${tableReceiver.url}/new` } };
  expect((await api.get('edit')).definition).toEqual(edited);

  await link(page, 'Edit').click();
  await page.getByLabel('Name', { exact: true }).fill('Mine');
  await api.update({ ...edited, name: 'Theirs' });
  await button(page, 'Save').click();
  await expect(page.getByText('Someone else has edited this webhook')).toBeVisible();
  expect((await api.get('edit')).definition.name).toBe('Theirs');
});

test('one relayed webhook is exported, and duplicated with a key and secret of its own', async ({
  page,
  api,
  addRelayed,
}) => {
  await addRelayed({ shape: 'filemaker' });
  await addRelayed({ key: 'other', name: 'Other' });
  await openApp(page, '/db/Shop/webhooks/relayed/orders');
  await button(page, 'Export').click();
  const exported = JSON.parse(await page.getByRole('dialog').locator('pre').innerText());
  expect(exported).toMatchObject({ webhooks: [], relayed: [{ key: 'orders' }] });
  await page.keyboard.press('Escape');

  await link(page, 'Duplicate').click();
  await expect(page.getByText('already relays this table to this URL')).toBeVisible();
  await button(page, 'Create webhook').click();
  await expect(heading(page, 'Orders to ERP copy')).toBeVisible();
  const definitions = (await api.status()).webhooks.map(({ definition }) => definition);
  expect(definitions.find(({ name }) => name.endsWith('copy'))).toMatchObject({
    shape: 'filemaker',
    select: ['id', 'Notes'],
  });
  expect(new Set(definitions.map(({ to }) => to.secret)).size).toBe(3);
});

test('a renamed field holds the webhook until the editor saves the new name', async ({
  page,
  sandbox,
  addRelayed,
  tableReceiver,
}) => {
  await addRelayed({ filter: '"id" eq 1001' });
  await openApp(page, '/db/Shop/webhooks/relayed/orders');
  await link(page, 'Edit').click();
  await expect(preview(page)).toContainText('Notes');
  await link(page, 'Cancel').click();
  await page.getByLabel('Refresh interval').selectOption('Every second');
  sandbox.file('Shop').renameField('Orders', 'Notes', 'Note');
  await expect(page.getByRole('alert')).toContainText('no longer has the field Notes');
  await expectFinished(page, 'relay-held-schema');
  await link(page, 'Open the editor').click();
  await button(page, /^Use "?Note"?$/).click();
  await expect(page.getByText('every record that matches is sent again')).toBeVisible();
  await button(page, 'Save').click();
  await expect(page.getByText('Healthy', { exact: true })).toBeVisible();
  await expect.poll(() => Object.keys(tableReceiver.byRowId.get(1) ?? {})).toEqual(['id', 'Note']);
});

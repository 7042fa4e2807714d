import { expect, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { apply, plan, writes } from '../../testing/manifest.ts';
import type { Step } from './step.ts';

const url = 'http://erp.example.com/hook';
const entry = { table: 'Orders', url };
const stored = { tableName: 'Orders', webhook: url };
const outline = (steps: Step[]) => steps.map(({ action, existing }) => `${action} ${existing?.webhook.id ?? '-'}`);
const shown = (steps: Step[]) =>
  JSON.stringify(steps.map(({ title, url, changes, problems, notes }) => [title, url, changes, problems, notes]));

test('an entry matches by key, else by table and URL, and a temporary webhook is passed over', async () => {
  const { shop, file } = await connect();
  file.addWebhook({ ...stored, webhook: `${url}/old`, headers: { 'X-Webhook-Key': 'a' } });
  file.addWebhook(stored);
  file.addWebhook({ ...stored, tableName: 'Products' });
  file.addWebhook({ ...stored, headers: { 'X-Webhook-Temporary': '1' } });
  const steps = await plan(shop, [entry, { ...entry, key: 'a' }, { ...entry, table: 'Customers' }]);
  expect(outline(steps)).toEqual(['unchanged 2', 'change 1', 'create -', 'only-on-server 3']);
  expect(steps[1]?.changes).toEqual([{ label: 'URL', before: `${url}/old`, after: url }]);
});

test('an ambiguous match names the candidates, and nothing at all is applied', async () => {
  const { shop, file, sandbox } = await connect();
  file.addWebhook({ ...stored, headers: { 'X-Webhook-Name': 'First', 'X-Webhook-Key': 'k' } });
  file.addWebhook({ ...stored, select: 'Status', headers: { 'X-Webhook-Key': 'k' } });
  for (const ambiguous of [entry, { ...entry, key: 'k' }]) {
    const entries = [{ ...entry, table: 'Products' }, ambiguous];
    expect((await plan(shop, entries))[1]?.problems).toEqual([expect.stringContaining('id 1 (First), id 2')]);
    await expect(apply(shop, entries)).rejects.toThrow('1 entry has a problem');
  }
  file.deleteWebhook(2);
  expect((await plan(shop, [entry, { ...entry, select: ['id'] }]))[0]?.problems[0]).toContain('Entries 1, 2 all match');
  expect(writes(sandbox)).toBe(0);
});

test('names are spelt as the schema has them, and odd ones keep their meaning', async () => {
  const { shop, file } = await connect();
  for (const name of ['Price/unit', 'Line(2)', 'a,b']) file.addField('Products', name);
  const id = (await shop.schema.table('Products'))!.fields.find(({ name }) => name === 'Price')!.id!;
  const select = ['NAME', 'rowid', 'Price/unit', 'Line(2)', 'a,b', 'sizes[2]', 'Sizes(3)', 'Products::Margin', id];
  const [step] = await plan(shop, [{ table: 'PRODUCTS', url, select, filter: 'price gt 1' }]);
  expect(step).toMatchObject({
    action: 'create',
    spec: {
      table: 'Products',
      select: `"Name",ROWID,"Price/unit","Line(2)","a,b","Sizes"[2],"Sizes"[3],"Margin",${id}`,
      filter: '"Price" gt 1',
    },
    notes: expect.arrayContaining([`${id} is the field Price here.`]),
  });
});

test('a no-break space is mended in the name of a field, and pointed out in a value', async () => {
  const { shop } = await connect();
  expect(await plan(shop, [{ ...entry, select: ['Total\u00a0due'], headers: { A: 'Bearer\u00a0x' } }])).toMatchObject([
    {
      spec: { select: '"Total due"' },
      notes: ['The header A holds a no-break space or an invisible character.', expect.anything()],
    },
  ]);
});

test('a bare id in a saved reply is the field id, so applying the reply repairs the webhook', async () => {
  const { shop, file } = await connect({ profile: 'older' });
  file.addWebhook({ ...stored, select: 'id,Number', filter: 'id gt 5' });
  const { text } = await shop.webhooks.raw('GET', 'GetAll');
  await apply(shop, text);
  expect(file.webhooks()).toMatchObject([{ select: '"id","Number"', filter: '"id" gt 5' }]);
  expect(outline(await plan(shop, text))).toEqual(['unchanged 2']);
});

test.each([
  [{ table: 'Nowhere' }, 'no table named Nowhere'],
  [{ select: ['Totl due'] }, 'no field named Totl due'],
  [{ filter: 'Status eq "Gone"' }, 'no field called Gone'],
  [{ url: 'erp.example.com' }, 'must start with https://'],
  [{ headers: { A: '${TOKEN}' } }, '${TOKEN} has no value'],
  [{ headers: { A: '${BROKEN}' } }, 'line breaks'],
  [{ queryHeaders: { A: 'a\nb' } }, 'line breaks'],
])('%j is a problem', async (changes, problem) => {
  const { shop } = await connect();
  const steps = await plan(shop, [{ ...entry, ...changes }], { TOKEN: '', BROKEN: 'a\nb' });
  expect(steps).toMatchObject([{ action: 'invalid', problems: [expect.stringContaining(problem)] }]);
});

test('an unchanged webhook that no longer fits is pointed out, and blocks nothing', async () => {
  const { shop, file } = await connect();
  file.addWebhook({ ...stored, select: '"Gone"' });
  expect(await plan(shop, [{ ...entry, select: ['Gone'] }])).toMatchObject([
    { action: 'unchanged', notes: ['At risk: Orders has no field named Gone.'] },
  ]);
});

test('an entry that the server could not judge is not taken for sound', async () => {
  const { shop, sandbox } = await connect();
  sandbox.intercept((request) => (request.url.includes('$top') ? 'drop-before' : undefined));
  await expect(plan(shop, [entry])).rejects.toMatchObject({ kind: 'unreachable' });
});

test('a placeholder without a value keeps what the webhook has', async () => {
  const { shop, file } = await connect();
  const headers = { 'X-Webhook-Key': 'k', Authorization: 'Bearer swordfish' };
  file.addWebhook({ ...stored, webhook: `${url}?token=marlin`, headers });
  const same = { ...entry, url: `${url}?token=\${T}`, headers: { Authorization: 'Bearer ${A}' } };
  expect(outline(await plan(shop, [same]))).toEqual(['unchanged 1']);
  expect(outline(await plan(shop, [{ ...same, url: 'http://erp.example.com/${P}/hook' }]))).toContain('invalid -');

  const [moved] = await plan(shop, [{ ...same, key: 'k', url: 'http://new.example.com/new?token=${T}' }]);
  expect(moved?.spec).toMatchObject({ url: 'http://new.example.com/new?token=marlin', headers });
  expect(moved?.notes[0]).toBe('Keeps the server’s value for ${T}, ${A}, and sends it to another host than before.');
  const [mismatch] = await plan(shop, [{ ...same, headers: { Authorization: 'Basic ${A}' } }]);
  expect(mismatch?.problems[0]).toContain('${A} has no value');
});

test('no secret, old or new, is in a plan or an error', async () => {
  const { shop, file, sandbox } = await connect();
  const secrets = (word: string) => ({
    url: `http://me:${word}1@erp.example.com/${word}2?sig=${word}3`,
    headers: { Authorization: `Bearer ${word}4`, 'User-Agent': `${word}5` },
    queryHeaders: { Token: `${word}6` },
  });
  const { url: webhook, headers, queryHeaders } = secrets('swordfish');
  file.addWebhook({ ...stored, webhook, queryHeaders, headers: { ...headers, 'X-Webhook-Key': 'k' } });
  file.addWebhook({ ...stored, webhook: `${url}?key=swordfish` });
  const entries = [{ key: 'k', table: 'Orders', ...secrets('${X}') }];
  const steps = await plan(shop, entries, { X: 'marlin' });
  expect(steps[0]?.changes).toHaveLength(4);
  expect(steps[0]?.notes).toContain('Sends the value of ${X} to this URL.');
  const [created] = await plan(shop, [{ ...entries[0], key: 'new', table: 'Returns' }], { X: 'marlin' });
  expect(created?.changes.map(({ label }) => label)).toEqual([
    'Query headers',
    'Header Authorization',
    'Header User-Agent',
  ]);
  expect(shown([...steps, created!])).not.toMatch(/swordfish|marlin/);

  sandbox.intercept(({ url, body }) =>
    url.endsWith('Add') ? { status: 400, body: JSON.stringify({ error: { code: '-1', message: body } }) } : undefined,
  );
  const [result] = await apply(shop, entries, { values: { X: 'marlin' } });
  expect(result?.error?.detail).toContain('tableName');
  expect(result?.error?.detail).not.toContain('marlin');
});

test.each([
  ['?token=s3cr3t&env=test', '?token=${T}', 'change', '?token=s3cr3t'],
  ['?token=s3cr3t&env=test', '?token=${T}&env=test', 'unchanged', '?token=s3cr3t&env=test'],
  ['/staging/aB3dE5fG7hJ9kL1m', '/${T}', 'invalid', '/${T}'],
  ['/T01/B02/aB3dE5fG7hJ9kL1m', '/${T}', 'unchanged', '/T01/B02/aB3dE5fG7hJ9kL1m'],
])('with %s on the server, an unfilled %s is %s', async (onServer, written, action, wanted) => {
  const { shop, file } = await connect();
  file.addWebhook({ ...stored, webhook: url + onServer, headers: { 'X-Webhook-Key': 'a' } });
  expect(await plan(shop, [{ ...entry, key: 'a', url: url + written }])).toMatchObject([
    { action, spec: { url: url + wanted } },
  ]);
});

test('a change says that options which the server hides are dropped', async () => {
  const { shop, file } = await connect({ profile: 'contrary' });
  file.addWebhook({ ...stored, maxFailedAttempts: 3 });
  const [step] = await plan(shop, [{ ...entry, name: 'Named' }]);
  expect(step.notes.join()).toContain('any that the entry does not set are dropped');
});

test('a word-like secret stays out of the plan when the URL changes around it', async () => {
  const { shop, file } = await connect();
  file.addWebhook({ ...stored, webhook: `${url}/swordfish?v=1`, headers: { 'X-Webhook-Key': 'a' } });
  const steps = await plan(shop, [{ ...entry, key: 'a', url: `${url}/\${T}` }], { T: 'other' });
  expect(steps[0].action).toBe('change');
  expect(shown(steps)).not.toContain('swordfish');
});

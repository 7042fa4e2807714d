import { describe, expect, it } from 'vitest';
import { outcome, rawSandbox } from '../../testing/raw-sandbox.ts';

const column = (reply, name) => reply.json.value.map((record) => record[name]);

describe('reading records', () => {
  it('selects, sorts, counts and skips, and gives ROWID only when asked', async () => {
    const { get, sandbox } = await rawSandbox();
    const link = `${sandbox.url}/fmi/odata/v4/Shop/Orders(1319)`;
    expect(
      (await get('Shop/Orders?$select=ROWID, "number"&$orderby="Number" desc&$skip=1&$top=1&$count=true')).json,
    ).toEqual({
      '@context': `${sandbox.url}/fmi/odata/v4/Shop/$metadata#Orders("ROWID","Number")`,
      '@count': 320,
      value: [{ '@id': link, '@editLink': link, ROWID: 319, Number: 20_319 }],
    });
    expect((await get('Shop/Orders(1319)')).json).not.toHaveProperty('ROWID');
    expect((await get('Shop/Legacy Import(ROWID=2)?$select="ID"')).json.ID).toBe(502);
    expect((await get('Shop/Orders/$count?$filter=ROWID le 3')).text).toBe('3');
    expect(outcome(await get('Shop/Orders(ROWID=1319)'))).toEqual([404, '-1023']);
  });

  it.each([
    ['Total due', '-1002'],
    ['"Number",', '-1002'],
    ['"Number', '-1002'],
    ['Größe', '8310'],
    ['"Missing"', '8309'],
  ])('refuses $select=%s with %s', async (select, code) => {
    const { get } = await rawSandbox();
    expect(outcome(await get(`Shop/Orders?$select=${select}`))).toEqual([400, code]);
  });

  it('pages 100,000 records by 10,000, with absolute links that keep the query and omit /otto', async () => {
    const records = Array.from({ length: 100_000 }, (_, index) => ({ n: index }));
    const tables = [{ name: 'T', fields: [{ name: 'n', type: 'number' as const }], records }];
    const { get, sandbox } = await rawSandbox({ files: [{ name: 'Big', tables }], quirks: { odataPrefix: true } });
    const first = await get('/otto/fmi/odata/v4/Big/T?$select=ROWID&$top=10002&$filter=ROWID gt 80000', {
      Authorization: `Bearer ${sandbox.ottoKey}`,
    });
    const { value, '@odata.nextLink': next } = first.json;
    expect(value).toHaveLength(10_000);
    expect(next).toBe(`${sandbox.url}/fmi/odata/v4/Big/T?$select=ROWID&$filter=ROWID%20gt%2080000&$skip=10000&$top=2`);
    const second = await get(next.slice(sandbox.url.length));
    expect(column(second, 'ROWID')).toEqual([90_001, 90_002]);
    expect(second.json).not.toHaveProperty('@odata.nextLink');
    expect((await get('Big/T?$skip=90000')).json).not.toHaveProperty('@odata.nextLink');
  });

  it('leaves out containers and summaries unless selected', async () => {
    const { get } = await rawSandbox();
    const usual = (await get('Shop/Products(ROWID=1)')).json;
    expect(usual).toMatchObject({ Sizes: ['250 g', '500 g', null], g_Currency: 'EUR' });
    expect(Object.keys(usual).filter((name) => ['Photo', 'Price total'].includes(name))).toEqual([]);
    const chosen = await get('Shop/Products?$select=Photo,Price,"Price total",Sizes[2]');
    expect(chosen.json.value[0]).toMatchObject({ Photo: expect.stringMatching(/^iVBORw0KGgo/), 'Sizes[2]': '500 g' });
    expect(chosen.json.value[0]['Price total']).toBeCloseTo(
      column(chosen, 'Price').reduce((sum, price) => sum + price),
    );
  });

  it("gives a container's bytes, or its name to application/octet-stream", async () => {
    const { get } = await rawSandbox();
    const path = 'Shop/Products(ROWID=1)/Data sheet/$value';
    expect(await get(path, { Accept: '*/*' })).toMatchObject({
      headers: { 'content-type': 'application/pdf' },
      text: expect.stringMatching(/^%PDF/),
    });
    expect((await get(path, { Accept: 'application/octet-stream' })).text).toBe('data-sheet-1.pdf');
    expect((await get('Shop/Products(ROWID=8)/Photo/$value')).status).toBe(204);
  });

  it('keeps every digit, and quotes numbers or keys by id on request', async () => {
    const { get } = await rawSandbox();
    const digits = '12345678901234567890123456789012345678901234567891';
    const path = 'Shop/Products(ROWID=1)?$select=Barcode';
    expect((await get(path)).text).toContain(`"Barcode":${digits}}`);
    expect((await get(path, { Accept: 'application/json;IEEE754Compatible=true' })).json.Barcode).toBe(digits);
    const byId = await get('Shop/FMTID:1065089(ROWID=1)?$select=FMFID:8590999681', { Prefer: 'fmodata.entity-ids' });
    expect(byId.json['FMFID:8590999681']).toBe(20_001);
  });

  it("sends version 22's invalid JSON", async () => {
    const { get } = await rawSandbox({ profile: 'older' });
    const { text } = await get('Shop/Products?$select=Margin&$top=4');
    expect(text.match(/"Margin":[^}]*/g)).toEqual(['"Margin":.42', '"Margin":-.06', '"Margin":?', '"Margin":.5']);
    expect((await get('Shop/Orders(ROWID=5)?$select=Notes')).text).toContain('"Call first:\t\\"after 5\\""');
    const newer = await rawSandbox();
    expect(column(await newer.get('Shop/Products?$select=Margin&$top=4'), 'Margin')).toEqual([0.42, -0.06, null, 0.5]);
  });
});

describe('writing records', () => {
  it('creates, changes and deletes, and never reuses a row id', async () => {
    const { get, post, send, shop } = await rawSandbox();
    expect(await post('Shop/Returns', { Reason: 'Chipped' })).toMatchObject({ status: 201, json: { id: 1001 } });
    await send('PATCH', 'Shop/Returns(1001)', { Reason: 'Broken' });
    expect((await get('Shop/Returns(1001)?$select=Reason,ROWMODID')).json).toMatchObject({
      Reason: 'Broken',
      ROWMODID: 1,
    });
    expect((await send('DELETE', 'Shop/Returns(ROWID=1)')).status).toBe(204);
    await post('Shop/Returns', {});
    expect(shop.rowIds('Returns')).toEqual([2]);
    await send('DELETE', 'Shop/Orders?$filter=ROWID%20gt%202');
    expect(shop.rowIds('Orders')).toEqual([1, 2]);
  });

  it('keeps text in a number field, and sends it as a string', async () => {
    const { get, send } = await rawSandbox();
    await send('PATCH', 'Shop/Products(ROWID=1)', { Price: '12 "each"' });
    expect((await get('Shop/Products(ROWID=1)?$select=Price')).json).toMatchObject({ Price: '12 "each"' });
  });

  it.each([
    [{ Name: 'New', Photo: 5 }, '8309'],
    [{ Name: 'New', Missing: 1 }, '8309'],
    [{ Name: 'New', Margin: 1 }, '201'],
    [{ Name: 'New', Sizes: ['a', 'b', 'c', 'd'] }, '111'],
    ['{"Name":', '-1002'],
  ])('refuses %j and leaves the record as it was', async (body, code) => {
    const { get, send } = await rawSandbox();
    expect(outcome(await send('PATCH', 'Shop/Products(ROWID=1)', body))).toEqual([400, code]);
    const { json } = await get('Shop/Products(ROWID=1)?$select=Name,ROWMODID');
    expect(json).toMatchObject({ Name: 'Espresso blend', ROWMODID: 0 });
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeFrontEnds } from '../testing/front-ends.ts';
import { isODataPath } from './odata-path.ts';

const forwarded = [
  '/fmi/odata/v4',
  '/otto/fmi/odata/v4/Shop/Webhook.GetAll',
  '/fmi/odata/v4/Caf%C3%A9%20Cr%c3%a8me.fmp12/Webhook.Get(5)',
  '/fmi/odata/v4/Shop/$metadata%23Order%20Lines',
  '/fmi/odata/v4/Shop/Order%2520Lines',
  '/fmi/odata/v4/Shop/Caf%25C3%25A9%2520%2525',
  '/fmi/odata/v4/Shop/Orders(ROWID=2)/In%2FOut/$value',
  '/fmi/odata/v4/Shop/Orders(ROWID=2)/%22In%5COut%3B%22/$value',
  "/fmi/odata/v4/O'Brien/100%25/50%2540/.hidden/Wait.../a..b",
  `/fmi/odata/v4/Shop/Orders?$select=%22a%22,"b"&$filter=contains(%22Path%22,'../..%2F%2e%2e\\%25')&$top=1`,
  '/fmi/odata/v4/Shop/Orders?$filter=t%20gt%202026-02-14T14:30:00%2B01:00+x?y',
];

const refused = [
  '/fmi/admin/api/v2/databases',
  '/fmi/data/v1/databases',
  '/otto/api/info',
  '/fmi/odata.php',
  '/fmi/ODATA/v4',
  '/fmi//odata/v4',
  '/fmi/%6fdata/v4',
  '/fmi/admin/../odata/v4',
  '/fmi/admin/api?/fmi/odata/',
  ...[
    '..',
    '.',
    '%2e%2E',
    '.%2e',
    '%252e%252e',
    '%25252e.',
    '%25%32%65%25%32%65',
    '%252%65%252%65',
    '..;',
    '..;x=1',
    '..%3b',
    '..%20',
    '%20..',
    '.%2509.',
    '%c0%ae%c0%ae',
    '%e0%80%ae%e0%80%ae',
    '%25u002e%25u002e',
    'x%2f..%2f..',
    'x%252F..%252F..',
    'x%5c..%5c..',
    'x%255c..',
    'x\\..\\..',
    'x%0d%0a',
  ].flatMap((segment) => [`/fmi/odata/${segment}/admin/api/v2`, `/otto/fmi/odata/v4/${segment}/${segment}/data/v1`]),
];

describeFrontEnds(({ call, upstream }) => {
  test.each(forwarded)('forwards %s byte for byte', async (path) => {
    expect((await call(path)).text).toBe('ok');
    expect(upstream().seen.map(({ url }) => url)).toEqual([path]);
  });

  test('forwards the $select of a very wide table', async () => {
    const path = `/fmi/odata/v4/Shop/Wide?$select=${Array.from({ length: 1600 }, (_, n) => `%22A%20long%20name%20${n}%22`).join()}`;
    await call(path);
    expect(upstream().seen[0]?.url).toBe(path);
  });

  test.each(refused)('refuses %s', async (path) => {
    const reply = await call(path);
    expect([reply.status, reply.json().error.code]).toEqual([404, 'proxy-refused']);
    expect(upstream().seen).toEqual([]);
  });

  test('forwards by one rule, and nothing that leaves the OData API however often it is decoded', async () => {
    const piece = fc.constantFrom(...'/ / . . .. x ; + \\ % %25 2e %2e %252E %2f %255c %20 %32 %65 %3b %09'.split(' '));
    const paths = fc.array(piece, { maxLength: 7 }).map((pieces) => `/fmi/odata/${pieces.join('')}/admin`);
    await fc.assert(
      fc.asyncProperty(paths, async (path) => {
        const passed = (await call(path)).status === 200;
        expect(passed).toBe(isODataPath(path));
        for (let text = path, round = 0; passed && round < 4; round++) {
          expect(text.split(/[/\\]/).map((segment) => segment.replace(/;.*|\s/g, ''))).not.toContain('..');
          text = unescape(text);
        }
      }),
      { numRuns: 300 },
    );
  });
});

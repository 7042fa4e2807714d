import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect } from '../../testing/connect.ts';
import { rowsReceived, upTo } from '../../testing/stuck.ts';
import { checkSpec } from '../check/check.ts';
import { createWebhook } from '../edit/manage.ts';
import { planResend, runResend } from '../send/resend.ts';
import { cutFilter, rowIdsOfTree } from './long-filter.ts';
import { previewPayload } from './preview.ts';
import { countRows } from './rows.ts';

const { anyFilter } = fc.letrec<{ condition: string; anyFilter: string }>((tie) => ({
  condition: fc.oneof(
    fc
      .tuple(fc.constantFrom('a', 'b'), fc.constantFrom('eq', 'ne', 'gt'), fc.constantFrom(0, 1, 2))
      .map((parts) => parts.join(' ')),
    fc.array(fc.nat(12), { minLength: 1, maxLength: 25, size: 'max' }).map((items) => `a in (${items.join(',')})`),
  ),
  anyFilter: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    tie('condition'),
    tie('anyFilter').map((filter) => `not (${filter})`),
    fc.tuple(tie('anyFilter'), fc.constantFrom('and', 'or'), tie('anyFilter')).map((parts) => parts.join(' ')),
    fc.tuple(tie('anyFilter'), tie('anyFilter')).map(([a, b]) => `(${a}) and (${b})`),
  ),
}));

test('the parts of a filter match the same records as the whole, empty fields included', async () => {
  const values = [null, 0, 1, 2, 7];
  const records = values.flatMap((a) => values.map((b) => ({ a, b })));
  const fields = ['a', 'b'].map((name) => ({ name, type: 'number' }));
  const { client } = await connect({ files: [{ name: 'F', tables: [{ name: 'T', fields, records }] }] });
  const read = (filter) => client.database('F').records.rowIds('T', { filter, top: 100 });
  const fits = (filter) => filter.length <= 30;
  const readShort = (filter) => (fits(filter) ? read(filter) : Promise.reject(new Error(`Too long: ${filter}`)));
  await fc.assert(
    fc.asyncProperty(anyFilter, async (filter) => {
      expect(await rowIdsOfTree(cutFilter(filter, fits), readShort)).toEqual(await read(filter));
    }),
    { numRuns: 40 },
  );
});

test.each(['odd-host', 'limited'])(
  '%s: a filter that no URL holds is checked, previewed and resent',
  async (profile) => {
    const { shop, spec, receiver } = await connect({ profile, quirks: { iisQueryLimit: true } });
    const listed = upTo(200, 11).map((id) => `"Number" eq ${20_000 + id}`);
    const long = spec({ filter: `(${listed.join(' or ')}) and "Number" le 20190` });
    expect(await checkSpec(shop, long)).toEqual({ problems: [] });
    expect(await countRows(shop, long)).toBe(180);
    expect(JSON.parse((await previewPayload(shop, long)).json).value).toMatchObject([{ Number: 20_011 }]);

    const webhook = await createWebhook(shop, long);
    const job = await planResend(shop, webhook, '"Number" ne 20012');
    expect(await runResend(shop, webhook, job)).toMatchObject({ outcome: 'done', job: { sent: job.required } });
    expect(rowsReceived(receiver)).toEqual([11, ...upTo(190, 13)]);
    await expect(countRows(shop, long, { mostRows: 100 })).rejects.toMatchObject({ kind: 'too-large' });
  },
);

test('one condition that no URL holds gives “cannot check”, and never a result', async () => {
  const { shop, spec } = await connect({ profile: 'odd-host' });
  const long = spec({ filter: `"Number" gt 0 or "Status" eq '${'x'.repeat(2000)}'` });
  const tooLong = { kind: 'too-large', message: expect.stringContaining('too long for a URL') };
  expect(await checkSpec(shop, long)).toMatchObject({ problems: [], unchecked: tooLong });
  for (const attempt of [countRows, previewPayload]) await expect(attempt(shop, long)).rejects.toMatchObject(tooLong);
  await expect(planResend(shop, long, '')).rejects.toMatchObject(tooLong);
});

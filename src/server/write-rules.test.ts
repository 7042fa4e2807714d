import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BATCH_TYPE, batchBody } from '../filemaker/scratch/batch.ts';
import { SCRATCH_PREFIX } from '../filemaker/scratch/name.ts';
import { describeFrontEnds } from '../testing/front-ends.ts';
import { isBodyAllowed } from './write-rules.ts';

const shop = '/fmi/odata/v4/Shop';
const scratch = `${SCRATCH_PREFIX}0123456789ab`;
const ownWrites = [
  { method: 'POST', url: `${shop}/${scratch}`, body: { Code: 'a', Amount: 0.5 } },
  { method: 'PATCH', url: `${shop}/${scratch}('a')`, body: { Label: 'b' } },
  { method: 'DELETE', url: `/fmi/odata/v4/%C3%89quipe%20Caf%C3%A9/${scratch}(ROWID=1)` },
];
const ownBatch = batchBody(ownWrites);
const foreignBatch = batchBody([...ownWrites, { method: 'DELETE', url: `${shop}/Orders(1001)` }]);

describeFrontEnds(({ call, upstream }) => {
  const post = (path: string, body: string, headers = {}) =>
    call(path, { method: 'POST', body, headers: { 'content-type': BATCH_TYPE, ...headers } });
  const expectRefused = async (sending: ReturnType<typeof call>, label = '') => {
    const reply = await sending;
    expect([label, reply.status, upstream().seen]).toEqual([label, 405, []]);
    expect(reply.json().error.code).toBe('proxy-refused');
  };

  test.each(['PATCH', 'DELETE'])('passes %s to the scratch table and its records', async (method) => {
    const paths = [
      `${shop}/${scratch}('a1')`,
      `/otto${shop}/${scratch}(ROWID=2)`,
      `${shop}/FileMaker_Tables/${scratch}`,
    ];
    for (const path of paths) await call(path, { method });
    expect(upstream().seen).toMatchObject(paths.map((url) => ({ method, url })));
  });

  test.each(['PATCH', 'DELETE'])('refuses %s on whatever only looks like them', async (method) => {
    for (const tail of [
      '/FileMaker_Tables/Orders',
      '/FileMaker_Tables/Orders/Status',
      `/FileMaker_Tables/Orders/${scratch}`,
      `/${SCRATCH_PREFIX}Orders('a')`,
      `/${scratch}0('a')`,
      `/My${scratch}('a')`,
      `/${scratch}('a')/Orders`,
      `/${scratch}('a')?$filter=true`,
      `/Orders(1)/${scratch}('a')`,
      `/Orders?x=/${scratch}('a')`,
      `%2FOrders%3F/${scratch}('a')`,
      '%252fOrders%253f/Webhook.Add',
      '/$batch',
    ])
      await expectRefused(call(shop + tail, { method }), tail);
    await expectRefused(call(`${shop}/${scratch}('a')`, { method: 'PUT' }));
  });

  test.each([{}, { 'transfer-encoding': 'chunked' }])(
    'passes a batch of its writes whole, with %o',
    async (headers) => {
      await post(`${shop}/$batch`, ownBatch, headers);
      await post(`/otto${shop}.fmp12/$batch`, ownBatch, headers);
      expect(upstream().seen).toMatchObject([
        { method: 'POST', url: `${shop}/$batch`, body: ownBatch, headers: { 'content-type': BATCH_TYPE } },
        { url: `/otto${shop}.fmp12/$batch`, body: ownBatch },
      ]);
    },
  );

  test('passes a batch of reads', async () => {
    const body = `--b\r\nContent-Type: application/http\r\n\r\nGET ${shop}/Orders?$top=1 HTTP/1.1\r\n\r\n\r\n--b--`;
    expect((await post(`${shop}/$batch`, body)).text).toBe('ok');
  });

  test.each(
    Object.entries({
      'a deletion elsewhere': foreignBatch,
      'an edit by a relative URL': batchBody([{ method: 'PATCH', url: 'Orders(1001)', body: { Number: 1 } }]),
      'a new record elsewhere': batchBody([{ method: 'POST', url: `${shop}/Orders`, body: {} }]),
      'a method in lower case': foreignBatch.replace(`DELETE ${shop}`, `delete ${shop}`),
      'bare line feeds': foreignBatch.replaceAll('\r\n', '\n'),
      'a header that changes the method': ownBatch.replace('Content-ID: 1', 'X-HTTP-Method: DELETE'),
      'encoded parts': ownBatch.replace('binary', 'base64'),
      'the JSON form': JSON.stringify({ requests: [{ method: 'DELETE', url: 'Orders(1001)' }] }),
      'a deletion after 100 KB': '\r\n'.repeat(50_000) + foreignBatch,
      nothing: '',
    }),
  )('refuses a batch with %s', (_, body) => expectRefused(post(`${shop}/$batch`, body)));

  test('refuses that batch under every other spelling of its path', async () => {
    const spellings = '%24batch %2524batch $BATCH $%62atch $batch/ $batch?x $batch;x /$batch %20$batch x%2f$batch';
    for (const tail of spellings.split(' ')) await expectRefused(post(`${shop}/${tail}`, foreignBatch), tail);
  });

  test('keeps its other checks for a batch', async () => {
    expect((await post(`${shop}/$batch`, ownBatch, { origin: 'https://other.example' })).status).toBe(403);
    expect((await post(`${shop}/$batch`, ' '.repeat(11 * 2 ** 20))).json().error.code).toBe('proxy-too-large');
    expect(upstream().seen).toEqual([]);
    upstream().answer((response) => response.destroy());
    expect((await post(`${shop}/$batch`, ownBatch)).json().error.code).toBe('proxy-unreachable');
  });

  test('judges a batch by one rule', async () => {
    const lines = fc.constantFrom(...foreignBatch.split('\r\n'));
    const ends = fc.constantFrom('\r\n', '\r\n', '\r\n', '\r\n', '\n', '\r', ' ', '');
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(lines, ends), { maxLength: 5 }), async (pieces) => {
        const body = pieces.flat().join('');
        const passed = (await post(`${shop}/$batch`, body)).status === 200;
        expect(passed).toBe(isBodyAllowed('POST', `${shop}/$batch`, Buffer.from(body)));
        expect(passed && body.includes('Orders')).toBe(false);
      }),
      { numRuns: 60 },
    );
  });
});

import { describe, expect, test } from 'vitest';
import { profiles } from '../../sandbox/behaviour/profiles.ts';
import { connectBench } from '../../testing/bench.ts';
import { fullIntegrationTest, quickTest, roundTrip, testWebhookNameSupport } from './basic.ts';
import { validateAllEndpoints } from './matrix.ts';
import type { Bench, ProbeResult } from './run.ts';
import { parseWebhookId, testCreateWebhook, testDeleteWebhook, testInvokeWebhook } from './single.ts';
import { checkUnknowns } from './unknowns.ts';

const withWebhooks = Object.entries(profiles).filter(([, { quirks }]) => quirks.webhooks);
const selfCleaning = { fullIntegrationTest, roundTrip, testWebhookNameSupport, validateAllEndpoints, checkUnknowns };
const failures = ({ steps }: ProbeResult) => steps.filter(({ outcome }) => outcome === 'failed');
const answers = ({ steps }: ProbeResult) => Object.fromEntries(steps.map(({ step, answer }) => [step, answer]));
const yesNo = (value: boolean) => (value ? 'Yes' : 'No');
const FAULT = { status: 500, body: '{"error":{"code":"-1","message":"Injected"}}' };

describe.each(withWebhooks)('on the profile %s', (profile, { quirks }) => {
  test('every probe passes without an inbox, and leaves no trace', async () => {
    const { bench, file, before, receiver, sandbox, inbox } = await connectBench({ profile });
    expect(await quickTest(bench)).toMatchObject({ success: true, tables: 7, webhooks: 1, version: quirks.version });
    expect(failures(await roundTrip(bench, 'Order Lines'))).toEqual([]);
    for (const probe of Object.values(selfCleaning)) {
      expect(failures(await probe({ database: bench.database }, 'Order Lines'))).toEqual([]);
    }
    expect(file.webhooks()).toEqual(before);
    expect(receiver.deliveries).toEqual([]);

    const bodies = (call: string) =>
      sandbox.requests.filter(({ url, body }) => url.includes(call) && (body || call !== 'Add'));
    for (const { body } of bodies('Invoke')) expect(JSON.parse(body).rowIDs.length).toBeGreaterThan(0);
    for (const { body } of bodies('Add')) {
      const { select, webhook } = JSON.parse(body);
      expect(select).toBe('ROWID');
      expect(['webhook-probe.invalid', new URL(inbox.read(0).url).host]).toContain(new URL(webhook).host);
    }
    for (const { url } of bodies('$select')) expect(url).toMatch(/\$select=ROWID(&|$)/);
  });

  test('the matrix shows exactly the documented methods', async () => {
    const { bench } = await connectBench({ profile });
    const { matrix = {} } = await validateAllEndpoints(bench);
    const rows = Object.entries(matrix).map(([name, row]) => [name, Object.values(row).map(({ outcome }) => outcome)]);
    expect(Object.fromEntries(rows)).toEqual({
      'Webhook.GetAll': ['accepted', 'refused', 'refused', 'refused', 'refused'],
      'Webhook.Get': ['accepted', 'refused', 'refused', 'refused', 'refused'],
      'Webhook.Add': ['refused', 'accepted', 'refused', 'refused', 'refused'],
      'Webhook.Invoke': ['not sent', 'accepted', 'refused', 'refused', 'refused'],
      'Webhook.Delete': ['refused', 'accepted', 'refused', 'refused', 'refused'],
    });
  });

  test('the open questions get the answers that the sandbox plays', async () => {
    const { bench, file, before } = await connectBench({ profile });
    const result = await checkUnknowns(bench);
    expect(failures(result)).toEqual([]);
    expect(file.webhooks()).toEqual(before);
    expect(answers(result)).toMatchObject({
      'How are replies spelt?': expect.stringContaining(quirks.spelling),
      'How does Get return a webhook?': expect.stringMatching(new RegExp(quirks.getReply, 'i')),
      'Is there one list with and without .fmp12?': quirks.separateWebhookLists ? 'No, two lists' : 'Yes',
      'Does maxFailedAttempts come back?': yesNo(quirks.advancedOptions === 'echoed'),
      'Does queryHeaders come back?': yesNo(quirks.advancedOptions === 'echoed'),
      'Does endpointHeaders come back?': yesNo(quirks.advancedOptions !== 'ignored'),
      'Does Invoke deliver at once?': expect.stringMatching(`^${yesNo(quirks.invoke === 'at-once')}`),
      'Does the server reach the inbox?': 'Yes',
      'What does Invoke answer?': { result: 'The webhook’s id', empty: 'Nothing', payload: 'The payload' }[
        quirks.invokeReply
      ],
      'Does Invoke apply the filter?': yesNo(quirks.invokeAppliesFilter),
      'What does Invoke do with an unknown row id?': { skipped: 'Skips it', refused: 'Refuses the call' }[
        quirks.invokeUnknownRows
      ],
      'Do queryHeaders shape the payload?': yesNo(quirks.advancedOptions !== 'ignored'),
      'How is a receiver’s 404 recorded?': {
        'http-status': 'As error 404',
        'url-error': 'As error 1631',
        delivered: 'Not at all: it counts as delivered',
      }[quirks.receiverErrors],
      'Can a filter use ROWID?': yesNo(quirks.rowIdFilter),
      'Can records be sorted by ROWID?': yesNo(quirks.rowIdOrder),
      'Can a filter use “in”?': yesNo(quirks.inOperator),
      'Can a filter use arithmetic?': yesNo(quirks.arithmetic),
      'Can a filter use a cast?': yesNo(quirks.casts),
      'Can a filter use matchesPattern?': yesNo(quirks.matchesPattern),
      'Does $count=true work?': yesNo(quirks.inlineCount),
      'Does $top=0 work?': yesNo(quirks.topZero),
    });
    expect(await testWebhookNameSupport(bench, 'Orders')).toMatchObject({
      nameSupported: false,
      headerNameSupported: true,
    });
  });
});

test('a server without webhooks is named as too old, and is sent no write', async () => {
  const { bench, sandbox } = await connectBench({ profile: 'too-old' });
  for (const probe of [quickTest, testCreateWebhook, ...Object.values(selfCleaning)]) {
    expect(failures(await probe(bench, 'Orders'))).toMatchObject([{ error: { kind: 'too-old' } }]);
  }
  expect(sandbox.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
});

test.each(Object.entries(selfCleaning))('%s cleans up, whichever kind of call fails', async (_, probe) => {
  const { shop, sandbox, file, before } = await connectBench();
  const run = () => probe({ database: shop }, 'Orders');
  await run();
  const start = sandbox.requests.length;
  await run();
  const kinds = sandbox.requests.slice(start).map(({ method, url }) => method + url.replace(/[(?].*/, ''));
  for (const kind of new Set(kinds.filter((each) => /^(?:GET.*Get|POST)/.test(each)))) {
    // The first of its kind loses its reply after the server has acted; the last is refused.
    for (const [index, fault] of [
      [kinds.indexOf(kind), 'drop-after'],
      [kinds.lastIndexOf(kind), FAULT],
    ] as const) {
      let seen = 0;
      sandbox.intercept(() => (seen++ === index ? fault : undefined));
      await run();
      expect(file.webhooks(), kind).toEqual(before);
    }
  }
});

test('a failed clean-up fails the probe and says so', async () => {
  const { bench, sandbox } = await connectBench();
  sandbox.intercept(({ url }) => (url.includes('Delete') ? FAULT : undefined));
  expect(failures(await testWebhookNameSupport(bench, 'Orders'))).toMatchObject([
    { step: 'Clean up', error: { message: expect.stringContaining('left behind'), detail: 'Injected' } },
  ]);
});

test.each([
  ['DELETE', 'Get('],
  ['PUT', 'Invoke('],
  ['GET', 'Delete('],
])('when %s on %s deletes and a stranger takes the id, the matrix leaves the stranger alone', async (method, call) => {
  const { bench, sandbox, file, addStranger, receiver } = await connectBench();
  let taken = 0;
  let later = 0;
  sandbox.intercept((request) => {
    if (taken > 0 || request.method !== method || !request.url.includes(call)) return undefined;
    file.deleteWebhook(Number(/\((\d+)\)/.exec(request.url)![1]));
    taken = addStranger();
    later = sandbox.requests.length;
    return { status: 204 };
  });
  const { success, matrix } = await validateAllEndpoints(bench);
  expect(success).toBe(true);
  expect(matrix![`Webhook.${call.slice(0, -1)}`]![method]!.outcome).toBe('accepted');
  expect(file.webhooks().map(({ id }) => id)).toEqual([1, taken]);
  expect(receiver.deliveries).toEqual([]);
  const aimed = sandbox.requests.slice(later).filter(({ url }) => url.endsWith(`(${taken})`));
  expect(aimed).toMatchObject([{ method: 'GET', url: expect.stringContaining('Webhook.Get(') }]);
});

test('the matrix fails when a documented method is refused, and skips Invoke on an empty table', async () => {
  const { bench, sandbox } = await connectBench();
  const empty = await validateAllEndpoints(bench, 'Returns');
  expect(empty.steps).toContainEqual(expect.objectContaining({ step: 'Webhook.Invoke', outcome: 'skipped' }));
  expect(sandbox.requests.filter(({ url }) => url.includes('Invoke'))).toEqual([]);
  sandbox.intercept(({ url }) => (url.includes('Invoke') ? { status: 400 } : undefined));
  expect(failures(await validateAllEndpoints(bench))).toMatchObject([{ step: 'Webhook.Invoke' }]);
});

test('a server that keeps a name is reported as doing so', async () => {
  const { bench, sandbox } = await connectBench();
  sandbox.intercept(({ url }) => {
    const previous = sandbox.requests.at(-2)?.body ?? '';
    const { name } = JSON.parse(previous || '{}');
    return name && url.endsWith('GetAll') ? { status: 200, body: JSON.stringify({ webhooks: [{ name }] }) } : undefined;
  });
  expect(await testWebhookNameSupport(bench, 'Orders')).toMatchObject({ success: true, nameSupported: true });
});

test('a stopped processor fails the quick test', async () => {
  const { bench, file } = await connectBench();
  file.setProcessorStatus('STOPPED');
  expect(failures(await quickTest(bench))).toMatchObject([{ step: 'Check the webhook processor' }]);
});

describe('the single calls', () => {
  const created = async (bench: Bench, table = 'Orders') => ({ id: (await testCreateWebhook(bench, table)).id! });

  test('create, invoke and delete one after the other', async () => {
    const { bench, file, before, inbox } = await connectBench();
    const ref = await created(bench, 'orders');
    expect(await testInvokeWebhook(bench, ref, 'Orders')).toMatchObject({ rowIds: [1, 2, 3], outcome: 'delivered' });
    expect(JSON.parse(inbox.read(0).deliveries[0]!.body).value).toMatchObject([
      { ROWID: 1 },
      { ROWID: 2 },
      { ROWID: 3 },
    ]);
    expect(await testDeleteWebhook(bench, ref)).toMatchObject({ success: true, discarded: [] });
    expect(file.webhooks()).toEqual(before);
  });

  test('a create that fails after the Add takes its webhook away', async () => {
    const { bench, file, before, sandbox } = await connectBench();
    let isFirst = true;
    sandbox.intercept(({ url }) => (url.includes('Get(') && isFirst ? ((isFirst = false), FAULT) : undefined));
    expect((await testCreateWebhook(bench, 'Orders')).success).toBe(false);
    expect(file.webhooks()).toEqual(before);
  });

  test.each([testInvokeWebhook, testDeleteWebhook])('an id that passed to a stranger is refused', async (probe) => {
    const { bench, file, addStranger, receiver } = await connectBench();
    const ref = await created(bench);
    file.deleteWebhook(ref.id);
    expect(addStranger()).toBe(ref.id);
    expect(failures(await probe(bench, ref))).toMatchObject([{ error: { kind: 'conflict' } }]);
    expect(file.webhooks()).toHaveLength(2);
    expect(receiver.deliveries).toEqual([]);
  });

  test('an empty table, another table or a receiver that is down is an error', async () => {
    const { bench, receiver, sandbox } = await connectBench({ profile: 'older' });
    const message = async (result: Promise<ProbeResult>) => failures(await result)[0]?.error?.message;
    expect(await message(testInvokeWebhook(bench, await created(bench, 'Returns')))).toContain('Returns is empty');
    expect(await message(testInvokeWebhook(bench, { id: 1 }, 'Customers'))).toContain('watches Orders');
    expect(await message(testCreateWebhook(bench, 'Ordrs'))).toBe('Shop has no table named Ordrs.');
    expect(sandbox.requests.filter(({ url }) => url.includes('Invoke'))).toEqual([]);
    await receiver.stop();
    expect(await message(testInvokeWebhook(bench, { id: 1 }))).toContain('could not deliver');
  });

  test('ids are numbers or their digits', () => {
    expect([5, '5', ' 5 ', '5-alt'].map(parseWebhookId)).toEqual([
      { id: 5 },
      { id: 5 },
      { id: 5 },
      { id: 5, alt: true },
    ]);
    for (const bad of ['', '5x', 1.5, -1, NaN, null, undefined, [5], {}]) {
      expect(() => parseWebhookId(bad)).toThrow('webhookId must be');
    }
  });
});

import { describe, expect, test } from 'vitest';
import { profiles, resolveQuirks } from '../../sandbox/behaviour/profiles.ts';
import { connectLive, expectNoWrongFinding, failuresOf } from '../../testing/live.ts';
import { unknownQuirks } from '../probes/findings.ts';
import { buildReport } from '../probes/report.ts';
import { explainFindings } from './meanings.ts';

const refusal = (status: number, code: string, message = 'No') => ({
  status,
  body: JSON.stringify({ error: { code, message } }),
});

describe('what it finds', () => {
  const withWebhooks = Object.keys(profiles).filter((name) => profiles[name]!.quirks.webhooks);

  test.each(withWebhooks)('is the %s profile’s own quirks, and it leaves the file as it was', async (profile) => {
    const { run, expectUntouched } = await connectLive({ profile });
    const result = await run();
    const played = resolveQuirks(profile);
    const expected = Object.fromEntries(Object.keys(unknownQuirks()).map((name) => [name, played[name]]));
    // A server that ignores the limit never shows what follows it.
    if (played.advancedOptions === 'ignored') expected.afterMaxAttempts = 'unknown';
    expect([failuresOf(result), result.quirks]).toEqual([[], expected]);
    expect(result.steps.find(({ step }) => step.includes('$batch'))?.answer).toMatch(/^4 deliveries/);
    expectUntouched();
  });

  test('follows the behaviour and not the version, on a slow server, whatever the inbox is set to', async () => {
    const quirks = {
      version: '22.0.4',
      deletePayload: 'not-sent',
      invoke: 'queued',
      receiverErrors: 'delivered',
      afterMaxAttempts: 'kept',
    };
    const { run, inbox, file } = await connectLive({ quirks, retryMs: 150, deliveryMs: 100 });
    inbox.setReply({ status: 503, delayMs: 5000 });
    const result = await run();
    expect(result.quirks).toMatchObject(quirks);
    expectNoWrongFinding(result, file);
    expect(result.timings.retryMs).toBeGreaterThanOrEqual(140);
    expect(result.timings.deliveryMs).toBeGreaterThanOrEqual(95);
    expect(inbox.read(0).reply).toEqual({ status: 503, delayMs: 5000 });
  });

  test('is unknown where retries are too far apart to see', async () => {
    const { run } = await connectLive({ profile: 'contrary', retryMs: 600_000 });
    const { quirks, timings, success } = await run({}, { retryPatienceMs: 50 });
    expect([success, quirks.afterMaxAttempts, quirks.advancedOptions, timings.retryMs]).toEqual([
      true,
      'unknown',
      'unknown',
      'unknown',
    ]);
  });

  test('is unknown where the calls for it fail, and the report on that holds nothing private', async () => {
    const { run, sandbox, file, requests, expectUntouched } = await connectLive();
    sandbox.intercept(({ method, url }) =>
      /Invoke|\$batch/.test(url) || (method === 'DELETE' && url.includes('('))
        ? refusal(400, '8310', 'Jane at fms.corp')
        : undefined,
    );
    const result = await run();
    const open = ['invoke', 'invokeAppliesFilter', 'invokeUnknownRows', 'deletePayload', 'patchRevives'];
    expect(result.quirks).toMatchObject(Object.fromEntries(open.map((name) => [name, 'unknown'])));
    expect(result).toMatchObject({ success: false, quirks: { receiverErrors: 'http-status' } });
    expectNoWrongFinding(result, file);
    expectUntouched();

    const text = JSON.stringify(buildReport({ liveTest: result }, requests));
    expect(text).not.toMatch(/Jane|corp|Shop|Orders|FMWebhooksLiveTest|127\.0\.0\.1|admin/);
    expect(JSON.parse(text)).toMatchObject({ version: 1, quirks: result.quirks, timings: result.timings });
  });

  test('is put in words for the webhooks that it concerns', async () => {
    const { run, shop, file } = await connectLive({ profile: 'quiet', quirks: { invokeAppliesFilter: false } });
    const named = { webhook: 'https://erp.invalid/', tableName: 'Orders', headers: { 'X-Webhook-Name': 'ERP' } };
    file.addWebhook({ ...named, filter: '"Number" gt 1' });
    const meanings = explainFindings(await run(), (await shop.webhooks.list()).webhooks);
    expect(meanings[0]).toMatchObject({ level: 'risk', concerns: 'Concerns Webhook 1, ERP.' });
    expect(meanings[0]?.text).toContain('drops a change when your receiver answers 500');
    expect(meanings.find(({ text }) => text.includes('ignores the webhook’s filter'))?.concerns).toBe('Concerns ERP.');
    expect(meanings.find(({ topic }) => topic === 'The last attempt')?.concerns).toMatch(/none/);
  });
});

describe('what it needs', () => {
  test('webhooks: the plan fails before anything is written', async () => {
    const { plan, sandbox } = await connectLive({ profile: 'too-old' });
    await expect(plan()).rejects.toMatchObject({ kind: 'too-old' });
    expect(sandbox.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
  });

  test('an account that may create tables', async () => {
    const { run, file, expectUntouched } = await connectLive();
    file.data.accounts[0]!.fullAccess = false;
    const result = await run();
    expect(result.steps[0]?.error).toMatchObject({
      message: 'This account may not create tables.',
      advice: expect.stringContaining('Full Access'),
    });
    expect(result.quirks).toEqual(unknownQuirks());
    expectUntouched();
  });

  test.each(['absent', 'out of reach'])('an inbox: with one %s, it settles only what needs none', async (how) => {
    const { run, readInbox, file, expectUntouched } = await connectLive({ profile: 'contrary' });
    const elsewhere = async () => ({ ...(await readInbox()), url: 'http://inbox.invalid/secret' });
    const result = await run({ inbox: how === 'absent' ? undefined : elsewhere });
    expect(failuresOf(result)).toMatchObject([
      { error: { message: expect.stringContaining('reach'), advice: expect.stringContaining('--inbox-host') } },
    ]);
    expect(result.quirks).toMatchObject({
      deletePayload: 'unknown',
      receiverErrors: 'unknown',
      invokeAppliesFilter: 'unknown',
      invoke: 'queued',
      afterMaxAttempts: 'kept',
    });
    expect(result.timings).toEqual({ deliveryMs: 'unknown', retryMs: expect.any(Number) });
    expectNoWrongFinding(result, file);
    expectUntouched();
  });

  test('a processor that sends: silence is not taken for an answer', async () => {
    const { run, file } = await connectLive();
    file.setProcessorStatus('PAUSED');
    const result = await run({}, { patienceMs: 30 });
    expect(failuresOf(result)[0]?.error?.message).toMatch(/^Nothing reached the inbox/);
    expect(result.quirks).toMatchObject({
      deletePayload: 'unknown',
      receiverErrors: 'unknown',
      afterMaxAttempts: 'unknown',
    });
  });
});

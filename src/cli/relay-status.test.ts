import { expect, test } from 'vitest';
import { FileMakerError } from '../filemaker/errors.ts';
import { checkRelay, withRelay } from '../webhooks/health/relay-report.ts';
import { failureFinding, failureOf, type StatusReport } from '../webhooks/health/report.ts';
import { relayStatusSchema } from '../webhooks/relayed/api.ts';
import { nagiosResult } from './nagios.ts';
import { statusLines } from './status-lines.ts';

const database = { name: 'Shop', status: 'ok' as const, processor: 'ACTIVE', webhooks: [], warnings: [], error: null };
const serverUp: StatusReport = { status: 'ok', databases: [database], error: null, findings: [] };
const trouble = (cause) => ({ cause, nextStep: 'Look.', since: 0 });

async function judge(relay = {}, changes = {}, limits = {}, direct = serverUp) {
  const webhook = {
    definition: { key: 'erp', table: 'Orders', to: { script: 'OnOrder' } },
    revision: 1,
    paused: null,
    oldSecretUntil: null,
    reading: { filled: true },
    sending: {},
    pending: 0,
    pendingSince: null,
    retrying: null,
    failed: 0,
    ...changes,
  };
  const base = { database: 'Shop', now: 100_000, sweepEverySeconds: 60, storeTrouble: null, doorbells: [] };
  const status = relayStatusSchema.parse({ ...base, webhooks: [webhook], ...relay });
  const report = withRelay(direct, await checkRelay('http://127.0.0.1/', async () => status, limits));
  return { text: statusLines(report).join('\n'), ...nagiosResult(report) };
}

const waiting = { pending: 3, pendingSince: 70_000 };
const silent = { doorbells: [{ table: 'Orders', state: 'silent', trouble: trouble('No ring.') }] };

test.each([
  [{}, {}, {}, 0, /^OK.*healthy +erp, Orders -> script OnOrder/s],
  [{}, waiting, {}, 0, /^OK.*waiting +erp.*3 queued/s],
  [{}, waiting, { stallAfter: 10 }, 2, /^PROBLEM.*stalled +erp.*over 10 seconds/s],
  [{}, waiting, { maxQueued: 2 }, 2, /^PROBLEM.*over the limit of 2/s],
  [{}, { ...waiting, paused: 'user' }, {}, 1, /^OK.*Warning: erp is paused, with 3 events waiting/s],
  [{}, { failed: 2 }, {}, 2, /^PROBLEM.*failing +erp.*2 failed.*ran out of retries/s],
  [silent, {}, {}, 2, /^PROBLEM.*silent +Doorbell for Orders\s+No ring/s],
  [{ storeTrouble: trouble('The disk is full.') }, {}, {}, 2, /^PROBLEM.*failing +Store\s+The disk is full/s],
])('relay %j with webhook %j and limits %j', async (relay, changes, limits, exitCode, words) => {
  expect(await judge(relay, changes, limits)).toMatchObject({ exitCode, text: expect.stringMatching(words) });
});

test('with the server down, a healthy relay is not OK, and a failing one is still a problem', async () => {
  const error = failureOf(new FileMakerError('unreachable'));
  const down: StatusReport = { status: 'unknown', databases: [], error, findings: [failureFinding(error, null)] };
  expect(await judge({}, {}, {}, down)).toMatchObject({ exitCode: 3, text: expect.stringMatching(/^UNKNOWN/) });
  expect((await judge({}, { failed: 1 }, {}, down)).text).toMatch(/^PROBLEM.*\nCould not check the server/);
});

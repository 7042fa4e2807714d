import { expect, test } from 'vitest';
import { SCRATCH_PREFIX } from '../../filemaker/scratch/name.ts';
import { connectLive, expectNoWrongFinding, failuresOf } from '../../testing/live.ts';

// This profile refuses to drop a table while a webhook names it.
const strict = { profile: 'contrary' };

test.each([/FileMaker_Tables$/, /Webhook\.Add/, /\$batch/])('it cleans up when stopped during %s', async (call) => {
  const { run, sandbox, file, expectUntouched } = await connectLive(strict);
  const stop = new AbortController();
  sandbox.intercept(({ url }) => {
    if (call.test(url)) stop.abort();
  });
  const result = await run({ signal: stop.signal });
  expect(failuresOf(result)).toMatchObject([{ error: { kind: 'cancelled' } }]);
  expect(result.quirks.receiverErrors).toBe('unknown');
  expectNoWrongFinding(result, file);
  expectUntouched();
});

test('it cleans up when the replies to creating and dropping its table are lost', async () => {
  const { run, sandbox, expectUntouched } = await connectLive(strict);
  sandbox.intercept(({ url }) => (url.includes('FileMaker_Tables') ? 'drop-after' : undefined));
  expect((await run()).steps.map(({ outcome }) => outcome)).toEqual(['failed', 'passed']);
  expectUntouched();
});

test('it names what it could not remove, and the next run removes that and nothing else', async () => {
  const { run, plan, sandbox, file, expectUntouched } = await connectLive({
    ...strict,
    prepare: (shop) => shop.addTable({ name: `${SCRATCH_PREFIX}Notes`, fields: ['Text'] }),
  });
  let isDown = false;
  sandbox.intercept(({ url }) => {
    isDown ||= url.includes("('");
    return isDown ? 'drop-before' : undefined;
  });
  const first = await run();
  const left = file.tables().at(-1)!.name;
  expect(first.steps.at(-1)?.error?.message).toContain(`The table ${left} may still be there`);
  expect(file.watching(left)).toHaveLength(1);

  sandbox.intercept(undefined);
  expect((await plan()).actions[0]).toContain(`Remove 1 table and 1 webhook of an earlier live test (${left})`);
  expect(failuresOf(await run())).toEqual([]);
  expectUntouched();
});

test('it ends without a wrong finding when another run takes its table away', async () => {
  const { run, sandbox, file, expectUntouched } = await connectLive();
  sandbox.intercept(({ url }) => {
    if (url.includes('$orderby')) file.removeTable(file.tables().at(-1)!.name);
  });
  const result = await run();
  expect(failuresOf(result)).toMatchObject([{ error: { kind: 'no-table' } }]);
  expectNoWrongFinding(result, file);
  expectUntouched();
});

test('a table of the user’s is not taken for a leftover, even with a name of the same form', async () => {
  const name = `${SCRATCH_PREFIX}202601011200`;
  const { plan, file } = await connectLive({ prepare: (shop) => shop.addTable({ name, fields: ['Code', 'Notes'] }) });
  const headers = { 'X-Webhook-Temporary': '2026-01-01T00:00:00Z' };
  file.addWebhook({ tableName: name, webhook: 'https://a.invalid', headers });
  expect((await plan()).leftovers).toEqual({ tables: [], webhooks: [] });
});

test('a second test leaves a running one alone, and both finish', async () => {
  const { run, plan, file, expectUntouched } = await connectLive();
  const others: ReturnType<typeof run>[] = [];
  const first = await run({
    onStep: ({ step }) => {
      if (step === 'Create the scratch table') others.push(plan(30_000).then((made) => run({}, {}, made)));
    },
  });
  const results = [first, ...(await Promise.all(others))];
  expect(results.map(failuresOf)).toEqual([[], []]);
  for (const result of results) expectNoWrongFinding(result, file);
  expectUntouched();
});

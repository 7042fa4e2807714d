import { expect } from 'vitest';
import type { RequestRecord } from '../filemaker/transport.ts';
import type { HostedFile } from '../sandbox/data/hosted-file.ts';
import type { SandboxOptions } from '../sandbox/sandbox.ts';
import type { Waits } from '../webhooks/live/experiment.ts';
import { liveTest, type LiveResult } from '../webhooks/live/live-test.ts';
import { planLiveTest, type LivePlan } from '../webhooks/live/plan.ts';
import type { Bench } from '../webhooks/probes/run.ts';
import { connectBench } from './bench.ts';
import { clientOf } from './connect.ts';

/** A bench for the live test, with short pauses. The limits stay long, so a loaded machine only makes it slower. */
export async function connectLive({
  prepare,
  ...options
}: SandboxOptions & { prepare?: (file: HostedFile) => void } = {}) {
  const connected = await connectBench(options);
  const { sandbox, file, receiver, readInbox } = connected;
  prepare?.(file);
  const before = structuredClone(file.data.tables);
  const requests: RequestRecord[] = [];
  const database = clientOf(sandbox, { onRequest: (record) => requests.push(record) }).database('Shop');
  const bench = { database, inbox: readInbox };
  return {
    ...connected,
    requests,
    plan: (watchMs = 0) => planLiveTest(bench, watchMs),
    run: async (changes: Partial<Bench> = {}, waits: Partial<Waits> = {}, plan?: LivePlan) => {
      const own = { ...bench, ...changes };
      return liveTest(own, plan ?? (await planLiveTest(own, 0)), { pollMs: 10, quietMs: 0, ...waits });
    },
    expectUntouched: () => {
      expect(file.data.tables).toEqual(before);
      expect(file.webhooks()).toEqual(connected.before);
      expect(receiver.deliveries).toEqual([]);
    },
  };
}

export const failuresOf = ({ steps }: LiveResult) => steps.filter(({ outcome }) => outcome === 'failed');

export function expectNoWrongFinding({ quirks }: LiveResult, file: HostedFile) {
  expect(file.quirks).toMatchObject(
    Object.fromEntries(Object.entries(quirks).filter(([, value]) => value !== 'unknown')),
  );
}

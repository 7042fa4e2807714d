import { isDeepStrictEqual } from 'node:util';
import { test } from 'vitest';
import { profiles } from '../sandbox/behaviour/profiles.ts';
import { engines } from '../testing/postgres.ts';
import { playModel } from '../testing/relay-model.ts';
import { eventually, relayScene } from '../testing/relay-scene.ts';

/** `MODEL_SEEDS=50` plays that many seeds of each case, for a longer search. */
const seedsPerCase = Number(process.env.MODEL_SEEDS ?? 1);

const ROUNDS = 4;
const STEPS_PER_ROUND = 60;

const cases = Object.entries(profiles)
  .filter(([, { quirks }]) => quirks.webhooks)
  .flatMap(([profile]) => engines.map((engine) => ({ profile, engine })))
  .flatMap((each, index) =>
    Array.from({ length: seedsPerCase }, (_, round) => ({ ...each, seed: 1 + index + round * 100 })),
  );

test.for(cases)(
  'the receiver ends equal to the filtered table: $profile, $engine, seed $seed',
  async ({ profile, engine, seed }) => {
    // Every third seed has enough rows for a held mass deletion, and every other one lets events run out of retries.
    const relay = { sweepEvery: 0.15, timings: seed % 4 < 2 ? { giveUpAfter: 60 } : {} };
    const scene = await relayScene({ engine, rows: seed % 3 === 0 ? 130 : 20, sandbox: { profile }, relay });
    const { byRowId, byKey } = scene.receiver;
    const first = await playModel(scene, seed, STEPS_PER_ROUND);

    for (let round = 1; round <= ROUNDS; round++) {
      const { rows, isSettled } = round === 1 ? first : await first.playOn();
      // An empty key identifies nothing. A doubled one may end with any of its records.
      const keyed = rows
        .filter(({ id }) => id !== null)
        .map((row) => ({ ...row, key: JSON.stringify({ id: row.id }) }));
      const wrongKeys = () =>
        [...new Set([...byKey.keys(), ...keyed.map(({ key }) => key)])].filter(
          (key) =>
            key !== '{"id":null}' &&
            !keyed.some((row) => row.key === key && isDeepStrictEqual(row.record, byKey.get(key))),
        );
      await eventually(async () => ({ settled: await isSettled(), byRowId, wrongKeys: wrongKeys() })).toEqual({
        settled: true,
        byRowId: new Map(rows.map(({ rowId, record }) => [rowId, record])),
        wrongKeys: [],
      });
    }
  },
);

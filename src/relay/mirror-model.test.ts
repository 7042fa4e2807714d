import { onTestFinished, test } from 'vitest';
import { profiles } from '../sandbox/behaviour/profiles.ts';
import { engines, startCuttableLink } from '../testing/postgres.ts';
import { playModel } from '../testing/relay-model.ts';
import { emptyDatabase, eventually, relayScene } from '../testing/relay-scene.ts';
import { selectRows } from '../testing/sql-clients.ts';

/** `MODEL_SEEDS=50` plays that many seeds of each case, for a longer search. */
const seedsPerCase = Number(process.env.MODEL_SEEDS ?? 2);
const servers = Object.keys(profiles).filter((profile) => profiles[profile]!.quirks.webhooks);

const cases = Array.from({ length: seedsPerCase }, (_, round) =>
  engines.map((engine, index) => {
    const seed = 1 + round * engines.length + index;
    return { engine, seed, profile: servers[(round * 3 + index + (round >> 1)) % servers.length]! };
  }),
).flat();

test.for(cases)(
  'the mirror ends equal to the filtered table: $profile, $engine, seed $seed',
  async ({ profile, engine, seed }) => {
    const address = await emptyDatabase(engine);
    const link = engine === 'postgres' ? await startCuttableLink(address) : undefined;
    onTestFinished(() => link?.close());
    const relay = {
      sweepEvery: 0.15,
      mirrors: new Map([['warehouse', link?.url ?? address]]),
      timings: seed % 4 < 2 ? { giveUpAfter: 60 } : {},
    };
    const scene = await relayScene({ rows: seed % 3 === 0 ? 130 : 20, sandbox: { profile }, relay });
    const { rows, isSettled } = await playModel(
      scene,
      seed,
      250,
      { to: { mirror: 'warehouse', table: 'items' } },
      link?.setCut,
    );

    const modIds = new Map(scene.file.table('Items').data.rows.map(({ id, modId }) => [id, modId]));
    const wanted = rows.map(({ rowId, record }) => ({
      _rowid: rowId,
      _modid: modIds.get(rowId),
      ...Object.fromEntries(Object.entries(record).map(([field, value]) => [field.toLowerCase(), value])),
    }));
    const stored = () => selectRows(address, 'select * from items order by _rowid');
    await eventually(async () => (await isSettled()) && stored()).toMatchObject(wanted);
  },
);

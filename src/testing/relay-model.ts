// Plays a seeded mix of changes and faults against a relay. The tests then compare its destination with the table.
import { setTimeout as pause } from 'node:timers/promises';
import fc from 'fast-check';
import type { RelayedDefinitionInput } from '../webhooks/relayed/definition.ts';
import type { relayScene } from './relay-scene.ts';

type Scene = Awaited<ReturnType<typeof relayScene>>;
type Item = { id: number | null; Name: string | null; Amount: number; Note: string | null };

const FILTERS: [string, (item: Item) => boolean][] = [
  ['', () => true],
  ['Amount gt 3', ({ Amount }) => Amount > 3],
  ['Amount lt 8', ({ Amount }) => Amount < 8],
];
const SELECTS = [['id', 'Name', 'Amount'], ['Name', 'Amount', 'Note'], []];

/** `base` holds what the webhook keeps through its edits, such as its destination. `setDown` cuts off a mirror. */
export async function playModel(
  scene: Scene,
  seed: number,
  steps: number,
  base: Partial<RelayedDefinitionInput> = {},
  setDown?: (isDown: boolean) => void,
) {
  const { sandbox, file, receiver, api, create, definition, restart } = scene;
  // Faults draw from their own sequence, since their timing would otherwise shift the steps.
  const dice = (diceSeed: number) => {
    const numbers = fc.sample(fc.noBias(fc.nat()), { seed: diceSeed, numRuns: 5000 });
    let next = 0;
    return (sides: number) => numbers[next++ % numbers.length]! % sides;
  };
  const [roll, rollFault] = [dice(seed), dice(-seed)];
  const { data } = file.table('Items');
  const withRow = (act: (rowId: number) => void) => data.rows.length > 0 && act(data.rows[roll(data.rows.length)]!.id);
  // Few keys, so that many are doubled, and some are empty.
  const anyKey = () => (roll(10) === 0 ? null : 1001 + roll(25));
  let names = 0;
  let edit = { filter: 1, select: 0 };
  const wanted = (as = edit) =>
    definition({ filter: FILTERS[as.filter]![0], select: SELECTS[as.select], sendExisting: true, ...base });
  const doorbell = () => file.data.webhooks[0];

  const actions: [weight: number, act: () => unknown][] = [
    [12, () => file.insert('Items', { id: anyKey(), Name: `Name ${++names}`, Amount: roll(10) })],
    [14, () => withRow((rowId) => file.update('Items', rowId, { Name: `Name ${++names}` }))],
    [10, () => withRow((rowId) => file.update('Items', rowId, { Amount: roll(10), Note: `Note ${++names}` }))],
    [5, () => withRow((rowId) => file.update('Items', rowId, { id: anyKey() }))],
    [7, () => withRow((rowId) => file.remove('Items', rowId))],
    [1, () => file.removeAll('Items')],
    [
      2,
      function renumber() {
        const first = roll(2) === 0 ? 1 : data.lastRowId + 1;
        data.rows = data.rows.toReversed().map((row, index) => ({ ...row, id: first + index, modId: 0 }));
        data.lastRowId = Math.max(data.lastRowId, first + data.rows.length);
      },
    ],
    [
      4,
      function changeWithLostRing() {
        withRow((rowId) =>
          roll(2) === 0
            ? file.table('Items').remove(rowId)
            : file.table('Items').update(rowId, { Name: `Name ${++names}` }),
        );
      },
    ],
    [
      3,
      function doubleRing() {
        withRow((rowId) => doorbell() && file.enqueue(doorbell()!, { operation: 'UPDATE', rowIDs: [rowId, rowId] }));
      },
    ],
    [1, () => doorbell() && file.deleteWebhook(doorbell()!.id, doorbell()!.suffixed)],
    [
      4,
      function failReads() {
        const faults = [
          'cut',
          'drop-after',
          { status: 502 },
          { status: 200, body: '{"error":{"code":"802","message":"Closed"}}' },
          { status: 200, body: '{}' },
        ] as const;
        sandbox.intercept(
          roll(2) === 0
            ? undefined
            : ({ url }) => (url.includes('/Items') ? faults[rollFault(faults.length * 3)] : undefined),
        );
      },
    ],
    [
      6,
      function changeReceiver() {
        const moods: (typeof receiver.answer)[] = [
          () => 200,
          () => 200,
          () => 'reset',
          () => 503,
          ({ event }) => (event.data.rowId % 3 === 0 ? 422 : 200),
          ({ event }) => (event.type === 'record.deleted' ? 423 : 200),
          () => pause(rollFault(15)).then(() => ([200, 200, 500, 'lost'] as const)[rollFault(4)]!),
        ];
        const mood = roll(moods.length);
        receiver.answer = moods[mood]!;
        setDown?.(mood === 2 || mood === 3);
      },
    ],
    [
      2,
      async function editWebhook() {
        const next = { filter: roll(FILTERS.length), select: roll(SELECTS.length) };
        // Failing reads can make the relay refuse the edit.
        edit = await api.update(wanted(next)).then(
          () => next,
          () => edit,
        );
      },
    ],
    [1, () => restart()],
    [1, () => api.setPaused('items', roll(2) === 0)],
    [1, () => api.failed('items', 'replay')],
    [18, () => pause(roll(40))],
  ];
  const weighted = actions.flatMap(([weight, act]) => Array.from({ length: weight }, () => act));

  /** Ends the faults, and tells what the destination must come to hold. */
  async function heal() {
    sandbox.intercept(undefined);
    receiver.answer = () => 200;
    setDown?.(false);
    await api.setPaused('items', false);

    const fields = SELECTS[edit.select]!.length > 0 ? SELECTS[edit.select]! : ['id', 'Name', 'Amount', 'Note'];
    const items = data.rows.map(({ id: rowId, values: [id, Name, Amount, Note] }): [number, any] => [
      rowId,
      { id, Name, Amount, Note },
    ]);
    return {
      /** The filtered table: each row's id and key, and its selected fields. */
      rows: items
        .filter(([, item]) => FILTERS[edit.filter]![1](item))
        .map(([rowId, item]) => ({
          rowId,
          id: item.id,
          record: Object.fromEntries(fields.map((name) => [name, item[name]])),
        })),
      /** Does what the relay leaves to a person, and tells whether it has nothing left to send. */
      isSettled: async () => {
        const { pending, failed, reading } = await api.get('items');
        if (failed > 0) await api.failed('items', 'replay');
        if (reading.heldDeletions)
          await api.decideDeletions('items', 'send', reading.heldDeletions.count).catch(() => undefined);
        return pending + failed === 0 && !reading.heldDeletions;
      },
    };
  }
  const play = async () => {
    for (let step = 0; step < steps; step++) await weighted[roll(weighted.length)]!();
    return heal();
  };

  await create(wanted());
  // A later change can cover up a wrong result, so a test does well to compare after each of several short rounds.
  return { ...(await play()), playOn: play };
}

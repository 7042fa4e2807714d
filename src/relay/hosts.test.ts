import { expect, test } from 'vitest';
import type { TableSeed } from '../sandbox/data/model.ts';
import { eventually, relayScene } from '../testing/relay-scene.ts';

const name = 'Order lines é #1';
const photo = { name: 'a.png', type: 'image/png', base64: btoa('picture') };
const table: TableSeed = {
  name,
  key: ['Order', 'Line no.'],
  fields: [
    'Order',
    { name: 'Line no.', type: 'number' },
    { name: 'Tags', repetitions: 3 },
    { name: 'Photo', type: 'container' },
  ],
  records: Array.from({ length: 30 }, (_, index) => ({
    Order: 'O’1',
    'Line no.': index + 1,
    Tags: ['a', 'b', null],
    Photo: photo,
  })),
};

test.for(['odd-host', 'limited', 'quiet'])(
  'an awkward name, a compound key, repetitions and a container arrive from %s with small pages',
  async (profile) => {
    const { file, receiver, create } = await relayScene({
      tables: [table],
      sandbox: { profile, quirks: { pageSize: 7 } },
    });
    await create({ table: name, select: ['Tags', 'Photo'], filter: '"Line no." gt 1', sendExisting: true });
    await eventually(() => receiver.byKey.size).toBe(29);
    file.update(name, 30, { Tags: ['a', 'b', 'c'] });
    file.update(name, 2, { 'Line no.': 0 });
    file.remove(name, 3);
    await eventually(() => receiver.story().slice(29).sort()).toEqual(['deleted 2', 'deleted 3', 'updated 30']);
    expect(receiver.byKey.get('{"Order":"O’1","Line no.":30}')).toEqual({ Tags: ['a', 'b', 'c'], Photo: photo.base64 });
    expect(receiver.byKey.size).toBe(27);
  },
);

type File = Awaited<ReturnType<typeof relayScene>>['file'];
const troubles: Record<string, (file: File, isOn: boolean) => void> = {
  'a closed file': (file, isOn) => file.setOpen(!isOn),
  'a locked schema': (file, isOn) => file.setSchemaLocked(isOn),
  'a changed password': (file, isOn) => file.setPassword('admin', isOn ? 'changed' : 'admin'),
  'a full host': (file, isOn) => file.setRefusal(isOn ? 812 : undefined),
  'a renamed table': (file, isOn) => (isOn ? file.renameTable('Items', 'Things') : file.renameTable('Things', 'Items')),
};

test.for(Object.keys(troubles))('%s is reported, deletes nothing, and ends by itself', async (trouble) => {
  const { file, receiver, create, health, api } = await relayScene({ relay: { sweepEvery: 0.1 } });
  await create();
  file.table('Items').update(1, { Name: 'Meanwhile' });
  troubles[trouble](file, true);
  await eventually(async () => (await health()).state).toMatch(/failing|held/);
  troubles[trouble](file, false);
  await eventually(async () => (await health()).state).toBe('healthy');
  await eventually(receiver.story).toEqual(['updated 1']);
  await eventually(async () => (await api.status()).doorbells).toMatchObject([{ state: 'ringing' }]);
});

import { expect, test } from 'vitest';
import { Announcer } from './announcer.ts';

test('a problem that flaps is announced once, and its end only after a calm minute', () => {
  const announcer = new Announcer();
  const [old, fresh, server] = ['old', 'fresh', 'server'].map((id) => ({ id, kind: 'failing' }));
  const look = (seconds, findings, isPartial = false) =>
    announcer.look(findings, seconds * 1000, isPartial).map(({ event, finding }) => `${event} ${finding.id}`);
  expect(look(0, [old])).toEqual([]);
  expect(look(5, [old, fresh])).toEqual(['problem fresh']);
  expect([look(10, [old]), look(15, [old, fresh]), look(20, [old])].flat()).toEqual([]);
  expect(look(100, [server], true)).toEqual(['problem server']);
  expect(look(105, [old])).toEqual(['recovered fresh']);
  expect(look(200, [{ ...old, kind: 'unchecked' }])).toEqual(['recovered server']);
});

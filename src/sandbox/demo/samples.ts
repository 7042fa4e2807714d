import { timestampOf } from '../data/values.ts';

// Demo data is a function of the record's number, so that every sandbox holds the same data.

export function pick<T>(items: readonly T[], n: number): T {
  const item = items[n % items.length];
  if (item === undefined) throw new Error('There is nothing to pick from.');
  return item;
}

export const times = <T>(count: number, make: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index + 1));

const FIRST_NAMES = ['Ada', 'Björn', 'Chloé', 'Dev', 'Emeka', 'Fatima', 'Grace', 'Hiro', 'Inés', 'Jonas', 'Keira'];
const LAST_NAMES = ["O'Brien", 'Müller', 'Okafor', 'Tanaka', 'García', 'Lindqvist', 'Patel'];

export const personName = (n: number): string => `${pick(FIRST_NAMES, n)} ${pick(LAST_NAMES, n)}`;

export const amount = (n: number): number => (((n * 7919) % 48_000) + 950) / 100;

export const timestamp = (n: number): string =>
  timestampOf(new Date(Date.UTC(2026, 0, 5, 8) + n * 19 * 3_600_000 + ((n * 1237) % 3600) * 1000));

export const date = (n: number): string => timestamp(n).slice(0, 10);

export const time = (n: number): string => timestamp(n).slice(11, 19);

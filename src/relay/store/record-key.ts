import { hash } from 'node:crypto';

const LONGEST_PLAIN = 48;

/**
 * Stands for a primary key's values, given as a JSON list, in an index. The fields' names play no part, so renaming
 * one changes nothing. An empty key identifies no record.
 */
export function keyIdOf(values: string): string | null {
  if (/^\[(?:(?:null|""),?)*\]$/.test(values)) return null;
  return values.length <= LONGEST_PLAIN ? values : hash('sha256', values, 'base64url');
}

/** Whether two keys, as JSON objects, are made of the same fields. */
export function haveSameFields(a: string, b: string): boolean {
  const names = (key: string): string =>
    (key.match(/"(?:[^"\\]|\\.)*":?/g) ?? []).filter((text) => text.endsWith(':')).join();
  return names(a) === names(b);
}

import { readFileSync } from 'node:fs';

/** A sample that the first release wrote itself. Never edit or regenerate one: it stands for what users have stored. */
export function firstReleaseSample(name: string): string {
  return readFileSync(new URL(`fixtures/first-release/${name}`, import.meta.url), 'utf8');
}

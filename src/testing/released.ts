// Samples that a release wrote itself. Never edit or regenerate one: it stands for what users have stored.
import { readFileSync } from 'node:fs';

const samplesIn = (folder: string) => (name: string) =>
  readFileSync(new URL(`fixtures/${folder}/${name}`, import.meta.url), 'utf8');

export const firstReleaseSample = samplesIn('first-release');
/** The release that brought the watcher, the relay and mirrors. */
export const secondReleaseSample = samplesIn('second-release');

import { existsSync, readFileSync } from 'node:fs';

const folder = new URL('../../../shared/captures/', import.meta.url);

export const hasCaptures = existsSync(folder);
export const capturesNote = 'skipped: the recordings in ../shared/captures are absent';

export const readCapture = (name) => readFileSync(new URL(name, folder), 'utf8');

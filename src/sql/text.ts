/** Postgres refuses NUL and half a character, and many clients of SQLite cut text at a NUL. */
export const UNSTORABLE = /\0|\p{Surrogate}/u;
const UNSTORABLE_EVERYWHERE = new RegExp(UNSTORABLE, 'gu');

export const storable = (text: string): string => text.replace(UNSTORABLE_EVERYWHERE, '\ufffd');

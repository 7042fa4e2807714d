import { inputError } from '../../filemaker/errors.ts';

/** More than this is a job for Resend, which can stop and resume. */
const MOST_ROW_IDS = 1000;

/** Reads row ids as people paste them: commas, spaces, lines and ranges such as `10-20`. */
export function parseRowIds(text: string, most = MOST_ROW_IDS): number[] {
  const ids = new Set<number>();
  const tokens = text.replace(/[ \t]*(?:[-–—…]|\.{2,3})[ \t]*/g, '-').split(/[\s,;[\]]+/);
  for (const token of tokens.filter(Boolean)) {
    const [, first, last = first] = /^#?(\d{1,15})(?:-(\d{1,15}))?$/.exec(token) ?? [];
    const [from, to] = [Number(first), Number(last)];
    if (!(from >= 1)) throw inputError(`“${token.slice(0, 40)}” is not a row id. Row ids are whole numbers from 1.`);
    if (to < from) throw inputError(`The range ${token} runs backwards.`);
    for (let id = from; id <= to && ids.size <= most; id++) ids.add(id);
    if (ids.size > most)
      throw inputError(`That is more than ${most.toLocaleString('en')} row ids. Use Resend with a filter for so many.`);
  }
  return [...ids];
}

export function inBatches<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** Writes row ids in order and with ranges, in a form that {@link parseRowIds} reads: `3,7-9`. */
export function formatRowIds(rowIds: readonly number[]): string {
  const ranges: [from: number, to: number][] = [];
  for (const id of rowIds.toSorted((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last && last[0] > 0 && id <= last[1] + 1) last[1] = id;
    else ranges.push([id, id]);
  }
  return ranges.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(',');
}

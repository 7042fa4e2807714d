import { parseSelect, quoteName } from '../../filemaker/names.ts';

/** A direct webhook's `select` as the list in a relayed definition: plain names, where that cannot be misread. */
export function selectList(select: string): string[] {
  return parseSelect(select).map(({ text, name }) =>
    text === quoteName(name) && /^[\p{L}\p{N}_](?:[\p{L}\p{N}_ -]*[\p{L}\p{N}_])?$/u.test(name) ? name : text,
  );
}

/** Joins items in their order into as few filters as fit. An item that does not fit alone still gets one. */
export function joinWhileFitting(
  items: string[],
  join: (items: string[]) => string,
  fits: (filter: string) => boolean,
): string[] {
  const groups: string[][] = [];
  for (const item of items) {
    const last = groups.at(-1);
    if (last && fits(join([...last, item]))) last.push(item);
    else groups.push([item]);
  }
  return groups.map(join);
}

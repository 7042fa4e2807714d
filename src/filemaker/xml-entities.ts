const NAMED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

/** saxen's own decoder mangles characters beyond 16 bits, such as emoji. */
export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(#?)(\w+);/g, (entity, hash: string, name: string) => {
    if (!hash) return NAMED.get(name) ?? entity;
    const point = Number(name.replace(/^x/i, '0x'));
    return point <= 0x10ffff ? String.fromCodePoint(point) : entity;
  });
}

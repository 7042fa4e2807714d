/** 32-bit FNV-1a in hex. It tells texts apart; it keeps no secret. Stored values depend on it, so it must never change. */
export function digest(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

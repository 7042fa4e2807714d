const encoder = new TextEncoder();

/** 32-bit FNV-1a in hex. It tells texts apart; it keeps no secret. Stored values depend on it, so it must never change. */
export function digest(text: string): string {
  let hash = 0x811c9dc5;
  const bytes = encoder.encode(text);
  // An iterator is several times slower until the engine has optimised it, and the first poll hashes every queue.
  for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

const UNITS = [
  [3_600_000, 'h'],
  [60_000, 'min'],
  [1000, 's'],
] as const;

/** `40 ms`, `1.5 s`, `2 min`. */
export function formatDuration(ms: number): string {
  const [size, unit] = UNITS.find(([each]) => ms >= each) ?? [1, 'ms'];
  return `${Number((ms / size).toFixed(size === 1 ? 0 : 1))} ${unit}`;
}

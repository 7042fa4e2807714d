export const NAGIOS_CODES = { OK: 0, WARNING: 1, CRITICAL: 2, UNKNOWN: 3 };
type Level = keyof typeof NAGIOS_CODES;

/** Older Nagios versions cut a plugin's output short, and the performance data comes last. */
const MOST_CHARACTERS = 500;

/** A bar would start the performance data, and a line break would end the line. */
export function nagiosLine(level: Level, text: string): string {
  const plain = text.replaceAll('|', '/').replace(/\s+/g, ' ').trim();
  return `${level}: ${plain.length > MOST_CHARACTERS ? `${plain.slice(0, MOST_CHARACTERS)}...` : plain}`;
}

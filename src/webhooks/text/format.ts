export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

/** `1 record`, `1,200 records`. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** `a, b, c and 7 more`. */
export function someOf(items: readonly (string | number)[], most = 4): string {
  return items.length > most
    ? `${items.slice(0, most - 1).join(', ')} and ${formatCount(items.length - most + 1)} more`
    : items.join(', ');
}

/** FileMaker's error code and message. The code is not repeated if the message already holds it. */
export function quoteError(code: string | number | undefined, message = ''): string {
  if (!code) return message;
  const rest = message.replace(`(${code}): `, '').replace(/^Error: /, '');
  return rest === '' ? `Error ${code}` : `Error ${code}: ${rest}`;
}

import type { ExportRow } from './queue.ts';

/**
 * Quotes alone do not stop a spreadsheet from running `=…` as a formula, or from reading `3-4` as a date and `007` as 7.
 * A leading apostrophe does.
 */
function cell(value: ExportRow[string]): string {
  if (typeof value === 'number') return String(value);
  // Commas between row ids would read as one large number.
  if (Array.isArray(value)) return value.length === 1 ? String(value[0]) : `"${value.map((id) => `#${id}`).join(' ')}"`;
  const text = /^\s*(?:[=+\-@＝＋－＠]|\d[\d\s.,:/eE%-]*$)|^[\t\r]/.test(value) ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

/** With a byte-order mark, without which Excel misreads accents. */
export function toCsv(rows: readonly ExportRow[]): string {
  const columns = Object.keys(rows[0] ?? {});
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ''))];
  return `\ufeff${lines.map((line) => line.map(cell).join(',')).join('\r\n')}\r\n`;
}

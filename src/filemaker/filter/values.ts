/** One way to read a number, date or time that a person typed. */
export interface Reading {
  type: 'number' | 'date' | 'time' | 'timestamp';
  /** As OData writes it. */
  literal: string;
  /** The date in words, where the digits alone could mislead. */
  inWords?: string;
  /** A century or a time zone had to be assumed. */
  assumed?: boolean;
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const pad = (digits: string): string => digits.padStart(2, '0');

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Every valid way to read what was typed, the likeliest first. What OData already accepts comes back unchanged. */
export function readValue(typed: string): Reading[] {
  const text = typed.trim();
  return [...readNumber(text), ...readDate(text), ...readTime(text), ...readTimestamp(text)];
}

function readNumber(text: string): Reading[] {
  if (/^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(text)) return [{ type: 'number', literal: text }];
  const [, sign = '', digits = ''] = /^([+-]?)[$€£]?([\d.,]*\d)\.?$/.exec(text) ?? [];
  const literals: string[] = [];
  if (/^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/.test(digits)) literals.push(digits.replaceAll(',', ''));
  if (/^[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})$/.test(digits)) {
    literals.push(digits.replaceAll('.', '').replace(',', '.'));
  }
  if (/^\d*[.,]?\d+$/.test(digits)) literals.push(digits.replace(',', '.').replace(/^\./, '0.'));
  return literals.map((literal) => ({ type: 'number', literal: sign + literal }));
}

function readDate(text: string): Reading[] {
  const [, a = '', separator, b = '', c = ''] = /^(\d{1,2}|\d{4})([./-])(\d{1,2})\2(\d{1,2}|\d{4})$/.exec(text) ?? [];
  if (a.length === 4) return c.length > 2 ? [] : toDate(a, b, c);
  if (c.length < 2) return [];
  const year = c.length === 2 ? `20${c}` : c;
  const monthFirst = toDate(year, a, b);
  const dayFirst = Number(a) === Number(b) ? [] : toDate(year, b, a);
  const readings = separator === '.' ? [...dayFirst, ...monthFirst] : [...monthFirst, ...dayFirst];
  return readings.map((reading) => ({ ...reading, assumed: c.length === 2 }));
}

function toDate(year: string, month: string, day: string): Reading[] {
  const literal = `${year}-${pad(month)}-${pad(day)}`;
  const date = new Date(literal);
  if (date.getUTCDate() !== Number(day)) return [];
  return [{ type: 'date', literal, inWords: `${Number(day)} ${MONTHS[date.getUTCMonth()]}` }];
}

function readTime(text: string): Reading[] {
  const [, hours, rest, half] = /^(\d{1,2})(:[0-5]\d(?::[0-5]\d(?:\.\d+)?)?)\s*([ap]m)?$/i.exec(text) ?? [];
  if (hours === undefined || Number(hours) > (half ? 12 : 23)) return [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : hours;
  const clock = `${pad(String(hour))}${rest}`;
  return [{ type: 'time', literal: clock === text || clock.length > 5 ? clock : `${clock}:00` }];
}

function readTimestamp(text: string): Reading[] {
  const [, day = '', clock = '', zone] = /^([\d./-]+)[T ](.+?) ?(Z|[+-]\d\d:?\d\d)?$/i.exec(text) ?? [];
  const offset = zone?.replace(/(\d\d)(\d\d)$/, '$1:$2') ?? 'Z';
  return readDate(day).flatMap((date) =>
    readTime(clock).map((time): Reading => ({
      ...date,
      type: 'timestamp',
      literal: `${date.literal}T${time.literal}${offset}`,
      assumed: date.assumed === true || zone === undefined,
    })),
  );
}

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium' });
const dateAndClock = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: '2-digit',
  second: '2-digit',
});

/** The time of day, with the date unless it is today's. */
export function formatMoment(at: number): string {
  return (new Date(at).toDateString() === new Date().toDateString() ? clock : dateAndClock).format(at);
}

import { isSafeBare, parseSelect, quoteName } from '../../filemaker/names.ts';
import { sortedHeaders, type WebhookSpec } from '../../filemaker/webhook.ts';
import { headerOf, keyOf, nameOf, userHeaders } from './identity.ts';
import { isSecretHeader, MASK, maskUrl } from './secrets.ts';

/** Safe to show or print: secrets are masked. An empty side means that there is no value. */
export interface Change {
  label: string;
  before: string;
  after: string;
}

/** Spacing and needless quotes are no difference; the quotes that mend a bare `id` are one. */
function normalSelect(select: string): string {
  return parseSelect(select)
    .map(({ text }) => (isSafeBare(text) ? quoteName(text) : text))
    .join(', ');
}

function pairs(headers: Record<string, string> | undefined): string {
  return sortedHeaders(headers)
    .map(([name, value]) => `${name}: ${value}`)
    .join('; ');
}

const PARTS: [label: string, read: (spec: WebhookSpec) => string, show?: (value: string) => string][] = [
  ['Name', (spec) => nameOf(spec) ?? ''],
  ['URL', (spec) => spec.url, maskUrl],
  ['Table', (spec) => spec.table],
  ['Fields', (spec) => normalSelect(spec.select), (select) => select || 'all fields'],
  ['Filter', (spec) => spec.filter.trim()],
  ['Schema changes', (spec) => (spec.notifySchemaChanges ? 'sent' : 'not sent')],
  ['Attempts', (spec) => String(spec.maxFailedAttempts || 'no limit')],
  ['Query headers', (spec) => pairs(spec.queryHeaders)],
];

/** A definition without a key inherits the other's, so that is no difference. */
export function diffSpecs(before: WebhookSpec, after: WebhookSpec): Change[] {
  const changes = PARTS.filter(([, read]) => read(before) !== read(after)).map(([label, read, show = String]) => ({
    label,
    before: show(read(before)),
    after: show(read(after)),
  }));
  const key = keyOf(after);
  if (key !== undefined && key !== keyOf(before))
    changes.push({ label: 'Key', before: keyOf(before) ?? '', after: key });

  const names = [before, after].flatMap((spec) => Object.keys(userHeaders(spec)));
  for (const name of new Map(names.map((spelling) => [spelling.toLowerCase(), spelling])).values()) {
    const [old, next] = [headerOf(before.headers, name), headerOf(after.headers, name)];
    if (old === next) continue;
    const show = (value: string | undefined, mask: string): string =>
      value === undefined ? '' : isSecretHeader(name) ? mask : value;
    changes.push({ label: `Header ${name}`, before: show(old, MASK), after: show(next, `${MASK} (new value)`) });
  }
  return changes;
}

/** Like {@link diffSpecs}, but passes over the advanced options that the server does not report. */
export function diffFromStored(stored: WebhookSpec, wanted: WebhookSpec): Change[] {
  return diffSpecs(
    { maxFailedAttempts: wanted.maxFailedAttempts, queryHeaders: wanted.queryHeaders, ...stored },
    wanted,
  );
}

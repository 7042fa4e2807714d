import { isSafeBare, parseSelect, quoteName } from '../../filemaker/names.ts';
import { sortedHeaders, type WebhookSpec } from '../../filemaker/webhook.ts';
import { headerOf, keyOf, nameOf, userHeaders } from './identity.ts';
import { isSecretHeader, MASK } from './secrets.ts';
import { hideUrlSecrets } from './url-secrets.ts';

/** Safe to show or print: secrets are masked. An empty side means that there is no value. */
export interface Change {
  label: string;
  before: string;
  after: string;
}

/** For values that differ, though their masks may not. */
export function maskedChange(label: string, before: string, after: string): Change {
  return { label, before, after: after === before ? `${after} (new value)` : after };
}

/** Normalises spacing and optional quotes. A bare `id` stays bare, so that quoting it counts as a change. */
function normalSelect(select: string): string {
  return parseSelect(select)
    .map(({ text }) => (isSafeBare(text) ? quoteName(text) : text))
    .join(', ');
}

function headerList(headers: Record<string, string> | undefined, isMasked = false): string {
  return sortedHeaders(headers)
    .map(([name, value]) => `${name}: ${isMasked && isSecretHeader(name) ? MASK : value}`)
    .join('; ');
}

type Read = (spec: WebhookSpec, reveal?: boolean) => string;

const PARTS: [label: string, compared: Read, shown?: Read][] = [
  ['Name', (spec) => nameOf(spec) ?? ''],
  ['URL', (spec) => spec.url, (spec, reveal) => (reveal ? spec.url : hideUrlSecrets(spec.url))],
  ['Table', (spec) => spec.table],
  ['Fields', (spec) => normalSelect(spec.select), (spec) => normalSelect(spec.select) || 'all fields'],
  ['Filter', (spec) => spec.filter.trim()],
  ['Schema changes', (spec) => (spec.notifySchemaChanges ? 'sent' : 'not sent')],
  ['Attempts', (spec) => String(spec.maxFailedAttempts || 'no limit')],
  ['Query headers', (spec) => headerList(spec.queryHeaders), (spec, reveal) => headerList(spec.queryHeaders, !reveal)],
];

/** A definition without a key inherits the other's, so that is no difference. With `reveal`, secrets are in clear. */
export function diffSpecs(before: WebhookSpec, after: WebhookSpec, { reveal = false } = {}): Change[] {
  const changes = PARTS.filter(([, compared]) => compared(before) !== compared(after)).map(
    ([label, compared, shown = compared]) => maskedChange(label, shown(before, reveal), shown(after, reveal)),
  );
  const key = keyOf(after);
  if (key !== undefined && key !== keyOf(before))
    changes.push({ label: 'Key', before: keyOf(before) ?? '', after: key });

  const [oldHeaders, newHeaders] = [userHeaders(before), userHeaders(after)];
  const names = [...Object.keys(oldHeaders), ...Object.keys(newHeaders)];
  for (const name of new Map(names.map((spelling) => [spelling.toLowerCase(), spelling])).values()) {
    const [old, next] = [headerOf(oldHeaders, name), headerOf(newHeaders, name)];
    if (old === next) continue;
    const show = (value: string | undefined, mask: string): string =>
      value === undefined ? '' : isSecretHeader(name) && !reveal ? mask : value;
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

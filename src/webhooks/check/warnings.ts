import { parseSelect } from '../../filemaker/names.ts';
import { findField, type Field, type Table } from '../../filemaker/schema.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { titleOf, userHeaders } from '../definition/identity.ts';
import { isSecretHeader } from '../definition/secrets.ts';
import { someOf } from '../text/format.ts';

const FIELD_WARNINGS: [applies: (field: Field) => boolean | undefined, words: string][] = [
  [(field) => field.global, 'Global fields hold the server’s own value, not the user’s'],
  [(field) => field.summary, 'Summary fields are worked out for every delivery, which can be slow'],
  [(field) => field.type === 'container', 'Containers are sent whole, as base64, which can be large'],
];

export function isLoopbackHost(hostname: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\]|0\.0\.0\.0)$/.test(hostname);
}

/** What the user should know before saving. None of it blocks. `others` leaves out the webhook being edited. */
export function warningsFor(
  spec: WebhookSpec,
  table: Table | undefined,
  others: readonly Webhook[],
  sender: 'FileMaker' | 'relay’s' = 'FileMaker',
): string[] {
  const warnings: string[] = [];
  const twin = others.find((other) => other.table === spec.table && other.url === spec.url);
  if (twin)
    warnings.push(
      `${titleOf(twin)} (id ${twin.id}) already sends this table to this URL, so a change may arrive twice.`,
    );

  const items = parseSelect(spec.select);
  if (table && items.length === 0) warnings.push('No fields are chosen, so all are sent, including any added later.');
  const fields = table ? items.flatMap(({ name }) => findField(table, name) ?? []) : [];
  for (const [applies, words] of FIELD_WARNINGS) {
    const names = fields.filter(applies).map(({ name }) => name);
    if (names.length > 0) warnings.push(`${words}: ${someOf(names)}.`);
  }

  if (!URL.canParse(spec.url)) return warnings;
  const url = new URL(spec.url);
  if (url.protocol === 'http:' && (url.password !== '' || Object.keys(userHeaders(spec)).some(isSecretHeader))) {
    warnings.push('Secrets travel unencrypted over HTTP. Use HTTPS if the receiver offers it.');
  }
  if (isLoopbackHost(url.hostname)) {
    warnings.push(`${url.hostname} means the ${sender} machine, not your computer.`);
  }
  return warnings;
}

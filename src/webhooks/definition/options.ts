import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { headerOf, withHeader } from './identity.ts';

/** The advanced options that FileMaker takes as `queryHeaders`. */
export interface PayloadOptions {
  /** Keys the payload by field id, which survives a rename. */
  fieldIds: boolean;
  numbersAsText: boolean;
}

const ENTITY_IDS = 'fmodata.entity-ids';

export function payloadOptions({ queryHeaders }: Pick<WebhookSpec, 'queryHeaders'>): PayloadOptions {
  return {
    fieldIds: headerOf(queryHeaders, 'Prefer')?.includes(ENTITY_IDS) ?? false,
    numbersAsText: /IEEE754Compatible=true/i.test(headerOf(queryHeaders, 'Accept') ?? ''),
  };
}

/** Keeps whatever else another tool put in the headers. */
export function toQueryHeaders(options: PayloadOptions, existing: Record<string, string> = {}): Record<string, string> {
  const current = payloadOptions({ queryHeaders: existing });
  let headers = existing;
  if (options.fieldIds !== current.fieldIds) {
    const others = (headerOf(headers, 'Prefer') ?? '').split(/\s*,\s*/).filter((item) => item && item !== ENTITY_IDS);
    headers = withHeader(headers, 'Prefer', [...others, ...(options.fieldIds ? [ENTITY_IDS] : [])].join(', '));
  }
  if (options.numbersAsText !== current.numbersAsText) {
    headers = withHeader(
      headers,
      'Accept',
      options.numbersAsText ? 'application/json;IEEE754Compatible=true' : undefined,
    );
  }
  return headers;
}

/** Names the advanced options that were sent and that the server did not show when the webhook was read back. */
export function unconfirmedOptions(sent: WebhookSpec, stored: WebhookSpec): string[] {
  const wanted = payloadOptions(sent);
  const shown = payloadOptions(stored);
  return [
    ...(sent.maxFailedAttempts && sent.maxFailedAttempts !== stored.maxFailedAttempts ? ['the limit on attempts'] : []),
    ...(wanted.fieldIds && !shown.fieldIds ? ['keys by field id'] : []),
    ...(wanted.numbersAsText && !shown.numbersAsText ? ['numbers as text'] : []),
  ];
}

/** Whether the server leaves the advanced options out of its replies, so that a copy of this webhook would lack them. */
export function hidesOptions({ maxFailedAttempts, queryHeaders }: WebhookSpec): boolean {
  return maxFailedAttempts === undefined || !queryHeaders;
}

export function unconfirmedNote(options: readonly string[]): string {
  return `This server does not report ${new Intl.ListFormat('en').format(options)}. What was sent cannot be confirmed, or carried into a later edit.`;
}

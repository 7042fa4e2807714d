import { decodeLeniently } from '../../filemaker/address.ts';
import { basicToken } from '../../filemaker/credentials.ts';
import { FileMakerError, toFileMakerError } from '../../filemaker/errors.ts';
import type { Webhook, WebhookSpec } from '../../filemaker/webhook.ts';
import { userHeaders } from './identity.ts';
import { isSecretHeader, MASK } from './secrets.ts';
import { splitLogin, splitUrl } from './url-secrets.ts';

/** Anything shorter would match ordinary words and numbers. */
const MIN_SECRET_LENGTH = 4;

export function secretsOf(spec: WebhookSpec): string[] {
  const headers = [userHeaders(spec), spec.queryHeaders ?? {}].flatMap((map) => Object.entries(map));
  const { login } = splitLogin(spec.url);
  return [
    ...splitUrl(spec.url).flatMap(({ text, slot }) => (slot === undefined ? [] : [text, decodeLeniently(text)])),
    // A login in the URL is sent as Basic authorization, which a receiver may repeat.
    ...(login ? [basicToken(decodeLeniently(login.includes(':') ? login : `${login}:`))] : []),
    // A receiver may quote the token without the word before it.
    ...headers.flatMap(([name, value]) => (isSecretHeader(name) ? [value, value.replace(/^\w+ +/, '')] : [])),
  ];
}

/** For the server's own words, which may quote a URL or a request's body. */
export function redact(text: string, secrets: readonly string[]): string {
  return secrets
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)])
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
}

/** These errors quote a field's name, which a diagnosis must read even if some header has it as its value. */
const FIELD_ERRORS = new Set([-1002, 8309]);

/** The webhook with its secrets taken out of its queue's error messages, which may quote the URL. */
export function redactQueue(webhook: Webhook): Webhook {
  const secrets = webhook.queue.length > 0 ? secretsOf(webhook) : [];
  if (secrets.length === 0) return webhook;
  const queue = webhook.queue.map((entry) =>
    entry.errorMessage === '' || FIELD_ERRORS.has(entry.errorCode)
      ? entry
      : { ...entry, errorMessage: redact(entry.errorMessage, secrets) },
  );
  return { ...webhook, queue };
}

export function redactError(thrown: unknown, secrets: readonly string[]): FileMakerError {
  const { kind, message, advice, detail, code, status } = toFileMakerError(thrown);
  return new FileMakerError(kind, { message, advice, code, status, detail: detail && redact(detail, secrets) });
}

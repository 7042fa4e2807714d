import { STATUS_CODES } from 'node:http';
import { Webhook as Signer } from 'standardwebhooks';
import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { errorText } from '../../node/error-text.ts';
import { addIdentity, userHeaders } from '../../webhooks/definition/identity.ts';
import { redact, secretsOf } from '../../webhooks/definition/redact.ts';
import { isSecretHeader, MASK } from '../../webhooks/definition/secrets.ts';
import { hideUrlSecrets } from '../../webhooks/definition/url-secrets.ts';
import { DEFAULT_PARALLEL, type UrlDestination } from '../../webhooks/relayed/definition.ts';
import type { StoredWebhook } from '../store/webhooks.ts';
import type { Destination, Outcome } from './destination.ts';
import { post } from './post.ts';

/** How much of a reply the history keeps. */
const KEPT_CHARACTERS = 2000;
const LONGEST_RETRY_AFTER_MS = 6 * 3_600_000;

/** Statuses that judge what was sent. Any other failure may be the same for every record. */
const ABOUT_THE_EVENT = new Set([400, 406, 409, 412, 413, 415, 422, 423]);

function resultOf(status: number): Outcome['result'] {
  if (status >= 200 && status < 300) return 'delivered';
  if (status === 410) return 'gone';
  return ABOUT_THE_EVENT.has(status) ? 'refused' : 'down';
}

function retryAfterMs(header = ''): number | undefined {
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER_MS) : undefined;
}

/** Posts each event, signed as Standard Webhooks 1.0 describes. */
export function urlDestination(
  { definition, oldSecret }: StoredWebhook,
  to: UrlDestination,
  timeoutMs: number,
): Destination {
  const url = new URL(to.url);
  // Receivers get the same X-Webhook-Name and X-Webhook-Key as from a direct webhook.
  const spec = addIdentity(
    { table: definition.table, url: to.url, headers: to.headers, select: '', filter: '', notifySchemaChanges: false },
    { name: definition.name, key: definition.key },
  );
  const signers = [
    ...(to.secret ? [{ secret: to.secret, until: Infinity }] : []),
    ...(oldSecret ? [oldSecret] : []),
  ].map(({ secret, until }) => ({ secret, until, signer: new Signer(secret) }));
  const secrets = [...secretsOf(spec), ...signers.map(({ secret }) => secret)];
  const hide = (text: string): string => redact(text, secrets);
  const fixedHeaders = { 'Content-Type': 'application/json', 'User-Agent': 'fm-webhooks-relay', ...spec.headers };
  const shownStart = [`POST ${hideUrlSecrets(to.url)}`, ...shownHeaders(spec, fixedHeaders)].join('\n');

  return {
    parallel: DEFAULT_PARALLEL,
    async send({ id, body }, signal) {
      const now = new Date();
      const signed = {
        'webhook-id': id,
        'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
        'webhook-signature': signers
          .flatMap(({ signer, until }) => (until > now.getTime() ? signer.sign(id, now, body) : []))
          .join(' '),
      };
      const request = [shownStart, ...Object.entries(signed).map(([name, value]) => `${name}: ${value}`)].join('\n');
      try {
        const { status, retryAfter, text } = await post(url, {
          headers: { ...fixedHeaders, ...signed },
          body,
          timeoutMs,
          signal,
        });
        const summary = `HTTP ${status} ${STATUS_CODES[status] ?? ''}`.trim();
        const reply = text && hide(text).slice(0, KEPT_CHARACTERS);
        return { result: resultOf(status), status, summary, request, reply, retryAfterMs: retryAfterMs(retryAfter) };
      } catch (error) {
        return { result: 'down', status: null, summary: hide(errorText(error)), request, reply: '' };
      }
    },
  };
}

function shownHeaders(spec: WebhookSpec, headers: Record<string, string>): string[] {
  const own = userHeaders(spec);
  return Object.entries(headers).map(
    ([name, value]) => `${name}: ${name in own && isSecretHeader(name) ? MASK : value}`,
  );
}

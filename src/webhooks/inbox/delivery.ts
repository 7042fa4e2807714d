import * as z from 'zod';
import { decodeLeniently } from '../../filemaker/address.ts';
import { parseJson, repairJson } from '../../filemaker/json.ts';
import { headerOf, NAME_HEADER } from '../definition/identity.ts';
import type { Delivery } from '../server-api/local-api.ts';
import { isSecretHeader, MASK } from '../definition/secrets.ts';
import { shellQuote } from '../text/shell-quote.ts';
import { counted } from '../text/format.ts';

export interface DeliverySummary {
  kind: 'records' | 'schema' | 'other';
  /** Such as `3 records of Orders`. */
  text: string;
  /** The webhook's name, from the delivery's headers. */
  sender: string | undefined;
}

const payloadSchema = z.object({
  '@odata.context': z.string().optional(),
  '@context': z.string().optional(),
  value: z.array(z.object({ TableName: z.unknown().optional() })),
});

export function summarize({ body, headers, truncated }: Delivery): DeliverySummary {
  const sender = decodeLeniently(headerOf(headers, NAME_HEADER) ?? '') || undefined;
  const payload = payloadSchema.safeParse(parseJson(body)).data;
  const context = payload?.['@odata.context'] ?? payload?.['@context'] ?? '';
  const table = /\$metadata#([^(]+)/.exec(context)?.[1];
  if (!payload || table === undefined) {
    return { kind: 'other', text: truncated ? 'Too large to keep whole' : 'Not a FileMaker payload', sender };
  }
  if (table !== 'FileMaker_Tables') {
    return { kind: 'records', text: `${counted(payload.value.length, 'record')} of ${decodeLeniently(table)}`, sender };
  }
  const changed = payload.value.flatMap(({ TableName }) => (typeof TableName === 'string' ? [TableName] : []));
  return { kind: 'schema', text: `Definition of ${changed.join(', ') || 'a table'}`, sender };
}

/** Whether the body is JSON only after the repairs that version 22 needs. */
export function needsRepair(body: string): boolean {
  return repairJson(body) !== body && parseJson(body) !== undefined;
}

const JSON_TOKEN = /"[^"\\]*(?:\\[^][^"\\]*)*"|[{[]\s*[\]}]|[{}[\],:]|[^\s"{}[\],:]+/g;
const MAX_DEPTH = 20;

/** Changes only the space between tokens, so that long numbers, key order and a bare `?` show as they were sent. */
export function indentBody(body: string): string {
  if (parseJson(body) === undefined) return body;
  let depth = 0;
  const newLine = (step: number): string => `\n${'  '.repeat(Math.min((depth += step), MAX_DEPTH))}`;
  const spaced = (token: string): string => {
    if (token === '{' || token === '[') return token + newLine(1);
    if (token === '}' || token === ']') return newLine(-1) + token;
    if (token === ',') return token + newLine(0);
    return token === ':' ? ': ' : token;
  };
  return (body.match(JSON_TOKEN) ?? []).map(spaced).join('');
}

/** Headers that describe one connection. They are left out, because curl sets its own. */
const CONNECTION_HEADER = /^(?:host|content-length|connection|transfer-encoding|expect|keep-alive)$/;

/** A command that sends the delivery again, to `url`. */
export function asCurl({ method, headers, body }: Delivery, url: string, withSecrets: boolean): string {
  const headerLines = Object.entries(headers)
    .filter(([name]) => !CONNECTION_HEADER.test(name))
    .map(([name, value]) => {
      const shown = withSecrets || !isSecretHeader(name) ? value : MASK;
      // To curl, `name:` means "leave this header out".
      return `--header ${shellQuote(shown === '' ? `${name};` : `${name}: ${shown}`)}`;
    });
  return [
    `curl --globoff --request ${shellQuote(method)} ${shellQuote(url)}`,
    ...headerLines,
    // Unlike --data, this reads no file when the body starts with @.
    ...(body === '' ? [] : [`--data-raw ${shellQuote(body)}`]),
  ].join(' \\\n  ');
}

import type { IncomingHttpHeaders } from 'node:http';
import type * as z from 'zod';
import type { HostedFile } from '../data/hosted-file.ts';
import { badBody, messageOf, type Fault } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';

export interface SandboxRequest {
  method: string;
  /** Path and query, exactly as sent. */
  url: string;
  body: string;
}

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: string | Buffer;
}

/** A request to one file, once its account has been accepted. */
export interface Call extends SandboxRequest {
  headers: IncomingHttpHeaders;
  file: HostedFile;
  suffixed: boolean;
  /** The file's absolute URL, as links in replies give it. */
  base: string;
  /** The decoded path segments after the file's name. */
  segments: string[];
  options: Map<string, string>;
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';

export const escapeXml = (text: string): string =>
  text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;')
    .replaceAll(/[\t\n\r]/g, (space) => `&#${space.charCodeAt(0)};`);

export const prefixOf = (quirks: Quirks): '@' | '@odata.' => (quirks.odataPrefix ? '@odata.' : '@');

export const jsonTextReply = (body: string, status = 200): Reply => ({
  status,
  headers: { 'Content-Type': 'application/json;charset=utf-8' },
  body,
});

export const jsonReply = (value: unknown, status = 200): Reply => jsonTextReply(JSON.stringify(value), status);

export const xmlReply = (body: string | Buffer, status = 200): Reply => ({
  status,
  headers: { 'Content-Type': 'application/xml;charset=utf-8' },
  body,
});

/** What the web server in front of FileMaker answers by itself. */
export const htmlReply = (status: number, title: string): Reply => ({
  status,
  headers: { 'Content-Type': 'text/html' },
  body: `<html><head><title>${status} ${title}</title></head><body><h1>${status} ${title}</h1></body></html>`,
});

export const WRONG_METHOD: Reply = { status: 400 };

export function faultReply({ status, code, message }: Fault, quirks: Quirks): Reply {
  const shown = quirks.errorsIn200 && status !== 401 ? 200 : status;
  const xml = `<m:code>${code}</m:code><m:message>${escapeXml(message)}</m:message>`;
  const reply = quirks.xmlErrors
    ? xmlReply(
        `${XML_DECLARATION}<m:error xmlns:m="http://docs.oasis-open.org/odata/ns/metadata">${xml}</m:error>`,
        shown,
      )
    : jsonReply({ error: { code: String(code), message } }, shown);
  if (status !== 401) return reply;
  return { ...reply, headers: { ...reply.headers, 'WWW-Authenticate': 'Basic realm="FileMaker OData"' } };
}

export function parseBody<T>(schema: z.ZodType<T>, body: string): T {
  let json: unknown;
  try {
    json = JSON.parse(body.trim() || '{}');
  } catch (error) {
    throw badBody(messageOf(error));
  }
  const parsed = schema.safeParse(json);
  if (parsed.success) return parsed.data;
  throw badBody(parsed.error.issues.map((issue) => `${issue.path.join('.')}: ${issue.message}`).join('; '));
}

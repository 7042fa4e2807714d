// The `multipart/mixed` form of `$batch`. It nests, holds no form data, and wraps whole HTTP messages.
import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { badBody } from '../behaviour/fault.ts';
import type { Reply, SandboxRequest } from './exchange.ts';

export interface Part {
  /** In a part that was read, names are in lower case. */
  headers: Record<string, string>;
  content: string;
}

function readPart(text: string): Part {
  const [, head = text, content = ''] = /^(.*?)(?:^|\r?\n)\r?\n(.*)$/s.exec(text) ?? [];
  const lines = [...head.matchAll(/^([\w-]+):[ \t]*(.*)$/gm)];
  return {
    headers: Object.fromEntries(lines.map(([, name = '', value = '']) => [name.toLowerCase(), value])),
    content,
  };
}

export const isMultipart = ({ headers }: Part): boolean => /^multipart\/mixed/i.test(headers['content-type'] ?? '');

export function splitParts(whole: Part): Part[] {
  const [, boundary] = /boundary="?([^";]+)/i.exec(whole.headers['content-type'] ?? '') ?? [];
  if (!isMultipart(whole) || !boundary) throw badBody('a batch is multipart/mixed, with a boundary');
  const [, ...sections] = `\n${whole.content}`.split(`\n--${boundary.trim()}`);
  if (!sections.pop()?.startsWith('--')) throw badBody('the closing boundary is missing');
  return sections.map((section) => readPart(section.replace(/^.*\r?\n/, '')));
}

/** As FileMaker does, this reads only as much of a body as `Content-Length` states. */
export function readRequest({ content }: Part): SandboxRequest & Pick<Part, 'headers'> {
  const [, method, url, rest = ''] = /^(\w+) (.+) HTTP\/1\.[01]\r?\n?([^]*)$/.exec(content) ?? [];
  if (!method || !url) throw badBody('a part of the batch holds no request');
  const { headers, content: body } = readPart(rest);
  const length = Number(headers['content-length'] ?? 0);
  if (length === 0 && body.trim() !== '') throw badBody('a body within a batch needs Content-Length');
  return { method, url, headers, body: Buffer.from(body).subarray(0, length).toString() };
}

const headerLines = (headers: Record<string, string>): string =>
  Object.entries(headers)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join('');

export function replyPart({ status, headers = {}, body = '' }: Reply, contentId: string | undefined): Part {
  const head = headerLines({ ...headers, 'Content-Length': String(Buffer.byteLength(body)) });
  return {
    headers: { 'Content-Type': 'application/http', ...(contentId && { 'Content-ID': contentId }) },
    content: `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${head}\r\n${body.toString()}`,
  };
}

export function joinParts(parts: Part[]): Part {
  const boundary = `b_${randomUUID()}`;
  const sections = parts.map(({ headers, content }) => `--${boundary}\r\n${headerLines(headers)}\r\n${content}\r\n`);
  return {
    headers: { 'Content-Type': `multipart/mixed; boundary=${boundary}` },
    content: `${sections.join('')}--${boundary}--\r\n`,
  };
}

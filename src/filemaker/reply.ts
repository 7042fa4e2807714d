import * as z from 'zod';
import { errorOfCode } from './error-codes.ts';
import { FileMakerError, type Particulars } from './errors.ts';
import { parseJson } from './json.ts';
import { decodeEntities } from './xml-entities.ts';

export interface Reply {
  status: number;
  text: string;
}

const errorSchema = z.object({
  error: z.object({ code: z.union([z.string(), z.number()]).transform(String), message: z.string().catch('') }),
});

const ottoErrorSchema = z.object({ messages: z.tuple([z.object({ text: z.string() })], z.unknown()) });

/** The server said no, and why, but not in a way that we know. A 401 must still stop whatever would try again. */
function unexplained(particulars: Particulars): FileMakerError {
  if (particulars.status !== 401) return new FileMakerError('server', particulars);
  const words = { message: 'The server refused the login.', advice: 'Its own words may say why.' };
  return new FileMakerError('credentials', { ...particulars, ...words });
}

function statedError(text: string, json: unknown): { code: string; message: string } | undefined {
  if (json !== undefined) return errorSchema.safeParse(json).data?.error;
  if (!/<(?:\w+:)?error[\s>]/.test(text)) return undefined;
  const element = (name: string): string | undefined =>
    new RegExp(`<(?:\\w+:)?${name}(?:\\s[^>]*)?>([^<]*)`).exec(text)?.[1]?.trim();
  const code = element('code');
  return code === undefined ? undefined : { code, message: decodeEntities(element('message') ?? '') };
}

/** Goes by FileMaker's code where there is one, since a 200 can carry an error too. */
export function errorInReply({ status, text }: Reply, json: unknown = parseJson(text)): FileMakerError | undefined {
  const stated = statedError(text, json);
  if (stated) {
    const code = stated.code.startsWith('proxy-') ? undefined : stated.code;
    const particulars = { status, code, detail: stated.message };
    return errorOfCode(stated.code, particulars) ?? unexplained(particulars);
  }
  const isPage = /^\s*<(?!\?xml)|<html[\s>]/i.test(text.slice(0, 1000));
  if (status >= 200 && status < 300 && !isPage) return undefined;

  // OttoFMS has codes of its own, so only its words are kept.
  const otto = ottoErrorSchema.safeParse(json).data?.messages[0].text;
  if (otto !== undefined) {
    const words =
      status === 401 ? {} : { message: 'OttoFMS refused the request.', advice: 'Its own words may say why.' };
    return unexplained({ status, detail: otto, ...words });
  }

  const title = isPage ? /<title>([^<]*)/i.exec(text)?.[1] : text.slice(0, 300);
  const particulars = { status, detail: title?.trim() || `HTTP ${status}` };
  if (status === 401) return new FileMakerError('credentials', particulars);
  if ([413, 414, 431].includes(status)) return new FileMakerError('too-large', particulars);
  if (status === 502 || status === 503) return new FileMakerError('odata-off', particulars);
  if (status === 504) return new FileMakerError('timeout', particulars);
  // A browser reports a redirect that it was told not to follow as status 0.
  if (status === 0 || (status >= 300 && status < 400)) {
    return new FileMakerError('proxy', {
      ...particulars,
      message: 'The server answered with a redirect.',
      advice: 'Credentials are never sent on to another address. Use the address that it redirects to.',
    });
  }
  return new FileMakerError(isPage ? 'html' : 'server', particulars);
}

export function parseReply<T>(reply: Reply, schema: z.ZodType<T>, asCells = false): T {
  const json = parseJson(reply.text, asCells);
  const error = errorInReply(reply, json);
  if (error) throw error;
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const detail = json === undefined ? 'The reply is not complete JSON.' : `${issue?.path.join('.')}: ${issue?.message}`;
  throw new FileMakerError('bad-reply', { status: reply.status, detail });
}

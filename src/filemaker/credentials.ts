import * as z from 'zod';
import { inputError } from './errors.ts';

export const credentialsSchema = z.discriminatedUnion('mode', [
  z.object({ mode: z.literal('account'), account: z.string(), password: z.string() }),
  z.object({ mode: z.literal('otto'), key: z.string() }),
  z.object({ mode: z.literal('claris'), token: z.string() }),
]);
export type Credentials = z.infer<typeof credentialsSchema>;

export type Charset = 'utf-8' | 'latin-1';

export function rootPath(credentials: Credentials): string {
  return credentials.mode === 'otto' ? '/otto/fmi/odata/v4' : '/fmi/odata/v4';
}

/** Whether the two charsets give different headers. It is not known which one FileMaker expects. */
export function dependsOnCharset(credentials: Credentials): boolean {
  if (credentials.mode !== 'account') return false;
  const text = credentials.account + credentials.password;
  return /[\u0080-\u00ff]/.test(text) && !/[\u0100-\uffff]/.test(text);
}

/** What follows the word `Basic`, for `name:password`. */
export function basicToken(login: string, charset: Charset = 'utf-8'): string {
  return btoa(charset === 'latin-1' ? login : String.fromCharCode(...new TextEncoder().encode(login)));
}

export function authorization(credentials: Credentials, charset: Charset = 'utf-8'): string {
  if (credentials.mode === 'account') {
    if (credentials.account.includes(':')) throw inputError('An account name with a colon cannot sign in over HTTP.');
    return `Basic ${basicToken(`${credentials.account}:${credentials.password}`, charset)}`;
  }
  const pasted = credentials.mode === 'otto' ? credentials.key : credentials.token;
  const secret = pasted.trim().replace(/^(?:Bearer|FMID)\s+/i, '');
  if (!/^[!-~]+$/.test(secret)) throw inputError('The key or token is empty, or holds spaces or unusual characters.');
  return `${credentials.mode === 'otto' ? 'Bearer' : 'FMID'} ${secret}`;
}

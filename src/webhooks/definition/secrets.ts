import { isManagedHeader } from './identity.ts';

export const SECRET_HEADER = 'X-Webhook-Secret';
export const MASK = '••••••••';

const HARMLESS =
  /^(?:accept(?:-encoding|-language)?|content-(?:type|length)|user-agent|host|connection|prefer|cache-control)$/i;

/** Receivers name their secrets as they please, so a header counts as one unless it is known not to be. */
export function isSecretHeader(name: string): boolean {
  return !isManagedHeader(name) && !HARMLESS.test(name);
}

/** A raw `/`, `?` or `#` in a password breaks the URL, and the password is a secret all the same. */
export function splitLogin(url: string): { scheme: string; login: string | undefined; rest: string } {
  const [, scheme = '', login, rest = ''] =
    /^(\s*[a-z]+:\/\/)(?:([^/?#]*|[^/?#:@[]*:(?!\d*[/?#]).*)@)?(.*)$/is.exec(url) ??
    /^()(?:([^/?#]*)@)?(.*)$/s.exec(url) ??
    [];
  return { scheme, login, rest };
}

/** Hides a password that stands in a URL. */
export function maskUrl(url: string): string {
  const { scheme, login, rest } = splitLogin(url);
  return login?.includes(':') ? `${scheme}${login.split(':')[0]}:${MASK}@${rest}` : url;
}

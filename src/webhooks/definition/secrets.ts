import { isManagedHeader } from './identity.ts';

export const SECRET_HEADER = 'X-Webhook-Secret';
export const MASK = '••••••••';

const HARMLESS =
  /^(?:accept(?:-encoding|-language)?|content-(?:type|length)|user-agent|host|connection|prefer|cache-control)$/i;

/** Receivers name their secrets as they please, so a header counts as one unless it is known not to be. */
export function isSecretHeader(name: string): boolean {
  return !isManagedHeader(name) && !HARMLESS.test(name);
}

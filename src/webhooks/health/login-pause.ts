import { hasKind } from '../../filemaker/errors.ts';

const refusals = new WeakMap<object, { at: number; error: unknown }>();

/**
 * FileMaker locks an account after a few refused logins. So once `target`, a client or a file, has refused one, this
 * repeats the refusal for `seconds` without asking. It is not part of the memory: a restart may bring a new password.
 */
export async function unlessRefusedLately<T>(
  target: object,
  now: number,
  seconds: number,
  ask: () => Promise<T>,
): Promise<T> {
  const last = refusals.get(target);
  if (last && now >= last.at && now - last.at < seconds * 1000) throw last.error;
  refusals.delete(target);
  try {
    return await ask();
  } catch (error) {
    if (hasKind(error, 'credentials', 'privilege')) refusals.set(target, { at: now, error });
    throw error;
  }
}

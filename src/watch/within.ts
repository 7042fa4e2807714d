/** The result of `work`, or `undefined` if it takes longer than `limitMs`. The work is not cancelled. */
export async function within<T>(limitMs: number, work: T | Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  // Work that never ends must not keep a stopped process alive.
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), limitMs).unref()));
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

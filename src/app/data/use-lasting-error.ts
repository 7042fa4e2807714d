import { useState } from 'react';

/** A query without data forgets its error while it tries again, which would make a notice blink at every poll. */
export function useLastingError({ data, error }: { data: unknown; error: Error | null }): Error | null {
  const [last, setLast] = useState(error);
  if (error && error !== last) setLast(error);
  return error ?? (data === undefined ? last : null);
}

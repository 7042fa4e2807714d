import { useEffect, useState } from 'react';
import { useSearchParams } from 'react-router';

export function useDebounced<T>(value: T, delayMs = 400): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value, delayMs]);
  return settled;
}

/** The time, renewed every second. */
export function useNow(): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return now;
}

/** What a change of the URL starts from. The router's copy is that of the last render, and may lack the change before. */
export function currentParams(): URLSearchParams {
  return new URLSearchParams(window.location.hash.split('?')[1]);
}

/** View state that lives in the URL, so that back, forward and reload keep it. Changing it adds no history entry. */
export function useUrlState(name: string): [value: string, set: (value: string) => void] {
  const [params, setParams] = useSearchParams();
  const inUrl = params.get(name) ?? '';
  // The router updates the URL too late for a controlled input, so the newest value is held here until it does.
  const [pending, setPending] = useState<string>();
  if (pending === inUrl) setPending(undefined);

  function set(value: string): void {
    setPending(value);
    const next = currentParams();
    if (value === '') next.delete(name);
    else next.set(name, value);
    setParams(next, { replace: true, preventScrollReset: true });
  }
  return [pending ?? inUrl, set];
}

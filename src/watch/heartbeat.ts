import { messageOf } from './alerts/alert.ts';
import { callUrl } from './alerts/http.ts';

/** Gives a function that calls `url` in the background. A slow monitor delays no round, and gets one call at a time. */
export function heartbeatTo(url: URL, signal: AbortSignal, warn: (line: string) => void): () => void {
  let isCalling = false;
  let isFailing = false;
  const call = async (): Promise<void> => {
    isCalling = true;
    try {
      await callUrl(url, undefined, signal);
      isFailing = false;
    } catch (error) {
      if (!isFailing && !signal.aborted) warn(`The heartbeat to ${url.host} failed: ${messageOf(error)}`);
      isFailing = true;
    }
    isCalling = false;
  };
  return () => void (isCalling || call());
}

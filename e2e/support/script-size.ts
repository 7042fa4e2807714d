import { gzipSync } from 'node:zlib';
import type { Page } from '@playwright/test';

export const MAX_SCRIPT_BYTES = 190_000;

/** Follows a link to a file's webhook list, and adds up the scripts that the page had loaded when the list showed. */
export async function scriptBytesUntilList(page: Page, open: () => Promise<void>) {
  await page.addInitScript(() => {
    new MutationObserver((_, observer) => {
      if (!document.querySelector('table[aria-label=Webhooks] a')) return;
      performance.mark('list');
      observer.disconnect();
    }).observe(document, { childList: true, subtree: true });
  });
  await open();
  await page.getByRole('table', { name: 'Webhooks' }).waitFor();
  const urls = await page.evaluate(() => {
    const [shown] = performance.getEntriesByName('list');
    const scripts = performance.getEntriesByType('resource').filter(({ name }) => name.endsWith('.js'));
    return scripts.filter(({ startTime, duration }) => startTime + duration <= shown.startTime).map(({ name }) => name);
  });
  const bodies = await Promise.all([...new Set(urls)].map(async (url) => (await page.request.get(url)).body()));
  return bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
}

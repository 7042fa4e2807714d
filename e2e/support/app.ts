import { AxeBuilder } from '@axe-core/playwright';
import { expect, type Locator, type Page } from '@playwright/test';
import type { Sandbox } from '../../src/sandbox/sandbox.ts';

/** Opens a route, such as `/db/Shop/queue`, signed in to the sandbox. */
export async function openApp(page: Page, route = '/') {
  await page.goto(`./#${route}`);
  await page.getByRole('button', { name: 'Try the sandbox' }).click();
  await expect(page.getByRole('navigation', { name: 'Sections' })).toBeVisible();
}

/**
 * By default each analysis loads axe again, opens a second page for the sake of iframes (the app has none), and
 * describes every element that passes. Without those, the same rules run several times faster.
 */
async function runAxe(page: Page) {
  const isLoaded = await page.evaluate(() => 'axe' in window);
  return new AxeBuilder({ page, axeSource: isLoaded ? '/* axe is loaded */' : undefined })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] })
    .analyze();
}

/** No axe violation in light or dark, and nothing wider than a phone. With SCREENSHOTS set, saves pictures there. */
export async function expectFinished(page: Page, name: string) {
  const original = page.viewportSize()!;
  const folder = process.env.SCREENSHOTS;
  const looks = [
    ['light', 1440],
    ['dark', 390],
    ['light', 390],
    ['dark', 1440],
  ] as const;
  for (const [colorScheme, width] of looks.slice(0, folder ? 4 : 2)) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.setViewportSize({ width, height: 900 });
    const { violations } = await runAxe(page);
    if (folder) await page.screenshot({ path: `${folder}/${name}-${colorScheme}-${width}.png`, caret: 'initial' });
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 200)}`));
    expect(found, `${name}, ${colorScheme}, ${width} px`).toEqual([]);
    expect(
      await page.evaluate(() => document.documentElement.scrollWidth),
      `${name} at ${width} px`,
    ).toBeLessThanOrEqual(width);
  }
  await page.emulateMedia({ colorScheme: 'light' });
  await page.setViewportSize(original);
}

/** Fills the sign-in form by hand. `server` is typed only where the form asks for one. */
export async function signIn(page: Page, server: string, { account = 'admin', password = 'admin' } = {}) {
  const field = page.getByLabel('Server', { exact: true });
  if (await field.isEditable()) await field.fill(server);
  await page.getByLabel('Account', { exact: true }).fill(account);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Connect' }).click();
}

/** The POSTs that reached the sandbox, as `Add` or `Delete(2)`. */
export const writesTo = (sandbox: Sandbox) =>
  sandbox.requests.filter(({ method }) => method === 'POST').map(({ url }) => url.split('Webhook.')[1]);

export const button = (scope: Page | Locator, name: string | RegExp) =>
  scope.getByRole('button', { name, exact: true });
export const link = (scope: Page | Locator, name: string | RegExp) => scope.getByRole('link', { name, exact: true });
export const heading = (page: Page, name: string) => page.getByRole('heading', { level: 1, name, exact: true });

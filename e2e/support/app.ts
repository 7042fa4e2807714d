import { AxeBuilder } from '@axe-core/playwright';
import { expect, type Page } from '@playwright/test';

/** Opens a route, such as `/db/Shop/queue`, signed in to the sandbox. */
export async function openApp(page: Page, route = '/') {
  await page.goto(`./#${route}`);
  await page.getByRole('button', { name: 'Try the sandbox' }).click();
  await expect(page.getByRole('navigation', { name: 'Sections' })).toBeVisible();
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
    const { violations } = await new AxeBuilder({ page }).analyze();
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

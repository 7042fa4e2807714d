import { expect, type Locator, type Page } from '@playwright/test';

/** Works the page with Tab, Enter and typing alone. Each control that it reaches must show that it has the focus. */
export function byKeyboard({ keyboard }: Page) {
  async function reach(target: Locator) {
    await expect(target).toBeVisible();
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      expect(presses, `Tab reaches ${String(target)}`).toBeLessThan(80);
      await keyboard.press('Tab');
    }
    // A composite control draws the ring around its frame.
    const hasRing = await target.evaluate((element) => {
      for (let frame: Element | null = element; frame; frame = frame.parentElement)
        if (getComputedStyle(frame).outlineStyle !== 'none') return true;
      return false;
    });
    expect(hasRing, `${String(target)} shows the focus`).toBe(true);
  }
  async function press(target: Locator) {
    await reach(target);
    await expect(target).toBeEnabled();
    await keyboard.press('Enter');
  }
  async function type(target: Locator, text: string) {
    await reach(target);
    await keyboard.type(text);
  }
  return { reach, press, type };
}

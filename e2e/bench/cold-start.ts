import type { Page } from '@playwright/test';
import { shown } from './stage.ts';

/** Clicks with the mouse. `page.click` would first load Playwright's own script, on the page's main thread. */
async function click(page: Page, selector: string, text: string) {
  await shown(page, selector, text);
  const { x, y } = await page.evaluate(
    (wanted) => {
      const element = [...document.querySelectorAll(wanted.selector)].find((each) =>
        each.textContent.includes(wanted.text),
      )!;
      const { left, top, width, height } = element.getBoundingClientRect();
      return { x: left + width / 2, y: top + height / 2 };
    },
    { selector, text },
  );
  await page.mouse.click(x, y);
}

async function signInAt(page: Page, route: string) {
  await page.goto(`./#${route}`);
  await click(page, 'button', 'Try the sandbox');
}

/** Each begins in a new browser profile, and ends once the screen has all that it asks for. */
export const coldStarts: [name: string, run: (page: Page) => Promise<unknown>][] = [
  [
    'Sign-in, the databases, the webhook list',
    async (page) => {
      await signInAt(page, '/');
      await click(page, 'table a', 'Large');
      await shown(page, 'td', 'Healthy');
    },
  ],
  [
    'A link to the queue',
    async (page) => {
      await signInAt(page, '/db/Large/queue');
      await shown(page, 'td', 'Blocking');
    },
  ],
  [
    'A link to the editor',
    async (page) => {
      await signInAt(page, '/db/Large/webhooks/new?table=Wide');
      await shown(page, 'form pre');
    },
  ],
];

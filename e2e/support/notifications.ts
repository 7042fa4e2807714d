import type { Page } from '@playwright/test';

/** Grants desktop notifications, and keeps their texts in `window.shown`. */
export async function recordNotifications(page: Page) {
  await page.addInitScript(() => {
    window.shown = [];
    window.Notification = class extends EventTarget {
      static permission = 'granted';
      static requestPermission = async () => 'granted';
      constructor(title, { body }) {
        super();
        window.shown.push(`${title}: ${body}`);
      }
    };
  });
}

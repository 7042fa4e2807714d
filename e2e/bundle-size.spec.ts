import { openApp } from './support/app.ts';
import { expect, test } from './support/fixtures.ts';
import { MAX_SCRIPT_BYTES, scriptBytesUntilList } from './support/script-size.ts';

test('the scripts loaded until the webhook list shows stay within the budget', async ({ page }) => {
  const bytes = await scriptBytesUntilList(page, () => openApp(page, '/db/Shop/webhooks'));
  // React alone is larger, so less would mean that the scripts were not counted.
  expect(bytes).toBeGreaterThan(50_000);
  expect(bytes).toBeLessThanOrEqual(MAX_SCRIPT_BYTES);
});

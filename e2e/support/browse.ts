import type { Locator, Page } from '@playwright/test';
import type { Sandbox } from '../../src/sandbox/sandbox.ts';

/** The decoded URLs that the sandbox was asked for, as far as they match. */
export function asked(sandbox: Sandbox, pattern: RegExp) {
  return sandbox.requests.map(({ url }) => decodeURIComponent(url)).filter((url) => pattern.test(url));
}

/** The rows of a table, without its header. */
export function rowsOf(page: Page, table: string) {
  return page
    .getByRole('table', { name: table, exact: true })
    .getByRole('row')
    .filter({ has: page.getByRole('cell') });
}

/** The value beside a label in a list of facts. */
export function fact(scope: Page | Locator, label: string) {
  return scope.getByRole('term').getByText(label, { exact: true }).locator('+ dd');
}

export function status(page: Page, text: string | RegExp) {
  return page.getByRole('status').filter({ hasText: text });
}

export function recordsRoute(table: string, view: Record<string, string> = {}, database = 'Shop') {
  return `/db/${database}/tables/${encodeURIComponent(table)}/records?${new URLSearchParams(view).toString()}`;
}

/** A parameter of the route. */
export function routeParameter(page: Page, name: string) {
  return new URLSearchParams(page.url().split('?')[1]).get(name);
}

/** Holds back the matching requests until the returned function is called. */
export function hold(sandbox: Sandbox, pattern: RegExp) {
  let release = () => {};
  const released = new Promise<undefined>((resolve) => (release = () => resolve(undefined)));
  sandbox.intercept(({ url }) => (pattern.test(url) ? released : undefined));
  return release;
}

/** The same for the page's own requests, which leaves those of a relay alone. */
export async function holdInPage(page: Page, pattern: RegExp) {
  let release = () => {};
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

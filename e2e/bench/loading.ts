import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { webRoot } from '../support/fixtures.ts';

const headers = { Authorization: `Basic ${btoa('admin:admin')}`, Accept: 'application/xml' };
const metadata = (host: string) => ({
  url: '/fmi/odata/v4/Large/$metadata',
  headers: { ...headers, 'X-FM-Server': host },
});

/** The usual approach: fetch all of `$metadata`, then DOMParser and querySelectorAll on the main thread. */
export function baseline(page: Page, host: string) {
  return page.evaluate(async (request) => {
    const start = performance.now();
    const xml = await (await fetch(request.url, request)).text();
    const fetched = performance.now();
    const parsed = new DOMParser().parseFromString(xml, 'application/xml');
    const tables = [...parsed.querySelectorAll('EntityType')].map((table) => ({
      name: table.getAttribute('Name'),
      keys: [...table.querySelectorAll('PropertyRef')].map((key) => key.getAttribute('Name')),
      fields: [...table.querySelectorAll('Property')].map((field) => ({
        name: field.getAttribute('Name'),
        type: field.getAttribute('Type'),
        annotations: [...field.querySelectorAll('Annotation')].map((note) => [
          note.getAttribute('Term'),
          note.getAttribute('String') ?? note.getAttribute('Bool') ?? note.getAttribute('Int'),
        ]),
      })),
    }));
    const end = performance.now();
    const fields = tables.reduce((sum, table) => sum + table.fields.length, 0);
    return { open: end - start, parse: end - fetched, fields, megabytes: xml.length / 1e6 };
  }, metadata(host));
}

/** The build's own worker, given the same document in 64 KB chunks. `whole` includes handing the schema to the page. */
export function parseInWorker(page: Page, host: string) {
  const script = readdirSync(join(webRoot, 'assets')).find((name) => name.startsWith('schema.worker'));
  return page.evaluate(
    async (request) => {
      const worker = new Worker(`assets/${request.script}`, { type: 'module' });
      const bytes = new Uint8Array(await (await fetch(request.url, request)).arrayBuffer());
      const { port1: port, port2 } = new MessageChannel();
      worker.postMessage(null, [port2]);
      const start = performance.now();
      for (let at = 0; at < bytes.length; at += 65_536) {
        const chunk = bytes.slice(at, at + 65_536);
        port.postMessage(chunk, [chunk.buffer]);
      }
      port.postMessage('end');
      let parse: number | undefined;
      let fields = 0;
      await new Promise((resolve) => {
        port.onmessage = ({ data }) => {
          parse ??= performance.now() - start;
          for (const table of data.tables) fields += table.fields.length;
          if (data.isLast) resolve(undefined);
          else port.postMessage('more');
        };
      });
      return { parse: parse!, whole: performance.now() - start, fields };
    },
    { ...metadata(host), script },
  );
}

/** From following a link until the frame that shows `text` in `selector` has been painted. */
export function timeToShow(page: Page, route: string, selector: string, text: string) {
  return page.evaluate(
    async (wanted) => {
      const start = performance.now();
      location.hash = wanted.route;
      const isThere = () =>
        [...document.querySelectorAll(wanted.selector)].some((each) => each.textContent.includes(wanted.text));
      do await new Promise(requestAnimationFrame);
      while (!isThere());
      await new Promise((resolve) => setTimeout(resolve));
      return performance.now() - start;
    },
    { route, selector, text },
  );
}

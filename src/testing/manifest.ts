import type { Database } from '../filemaker/client.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import { applyPlan } from '../webhooks/manifest/apply.ts';
import type { ApplyOptions } from '../webhooks/manifest/apply-options.ts';
import { parseManifest } from '../webhooks/manifest/parse.ts';
import { planEntries } from '../webhooks/manifest/plan.ts';

type Values = Record<string, string>;

/** Plans a file, given as its text or as its entries. */
export function plan(database: Database, file: string | object[], values: Values = {}) {
  const text = typeof file === 'string' ? file : JSON.stringify({ version: 1, webhooks: file });
  return planEntries(database, parseManifest(text).entries, new Map(Object.entries(values)));
}

export async function apply(
  database: Database,
  file: string | object[],
  options: ApplyOptions & { values?: Values } = {},
) {
  return applyPlan(database, await plan(database, file, options.values), options);
}

/** How many requests so far could have changed something. */
export function writes(sandbox: Sandbox) {
  return sandbox.requests.filter(({ method }) => method !== 'GET').length;
}

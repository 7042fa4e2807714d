// The live test's own table is the only one that the product writes to. The write API, the proxy and nginx/http.conf
// each know it by this name alone.

export const SCRATCH_PREFIX = 'FMWebhooksLiveTest_';

/** As the source of a regular expression. */
export const SCRATCH_NAME = `${SCRATCH_PREFIX}[0-9a-f]{12}`;

export function isScratchTable(name: string): boolean {
  return new RegExp(`^${SCRATCH_NAME}$`).test(name);
}

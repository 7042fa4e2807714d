const PROBE_NAMES = [
  'quickTest',
  'validateAllEndpoints',
  'testCreateWebhook',
  'testInvokeWebhook',
  'testDeleteWebhook',
  'testWebhookNameSupport',
  'fullIntegrationTest',
  'checkUnknowns',
  'liveTest',
  'help',
] as const;
export type ProbeName = (typeof PROBE_NAMES)[number];

/** Runs at start-up, so the probes themselves load on the first call. */
export function installConsoleProbes(): void {
  const probes = PROBE_NAMES.map((name): [string, unknown] => [
    name,
    async (...given: unknown[]) => (await import('./console-commands.ts')).runCommand(name, given),
  ]);
  Object.assign(window, { FileMakerTests: Object.fromEntries(probes) });
}

import { fullIntegrationTest, quickTest, roundTrip, testWebhookNameSupport } from './basic.ts';
import { validateAllEndpoints } from './matrix.ts';
import type { AnyResult } from './report.ts';
import type { Bench } from './run.ts';
import { checkUnknowns } from './unknowns.ts';

export interface Probe {
  /** Its key in the report. */
  id: string;
  title: string;
  does: string;
  run: (bench: Bench, table: string) => Promise<AnyResult>;
}

/** The probes that change no record, as the Diagnostics page and the command run them. */
export const PROBES: Probe[] = [
  { id: 'quickTest', title: 'Quick test', does: 'Reads the tables, the version and the webhooks.', run: quickTest },
  {
    id: 'fullIntegrationTest',
    title: 'Integration test',
    does: 'Creates a webhook, finds it in the list, gets it and deletes it.',
    run: fullIntegrationTest,
  },
  {
    id: 'roundTrip',
    title: 'Create, invoke and delete',
    does: 'Sends a few real row ids through a webhook of its own.',
    run: roundTrip,
  },
  {
    id: 'validateAllEndpoints',
    title: 'Endpoints',
    does: 'Tries the five webhook calls with GET, POST, PUT, PATCH and DELETE.',
    run: validateAllEndpoints,
  },
  {
    id: 'testWebhookNameSupport',
    title: 'Name support',
    does: 'Finds out whether the server keeps a webhook’s name.',
    run: testWebhookNameSupport,
  },
  {
    id: 'checkUnknowns',
    title: 'Open questions',
    does: 'Asks this server what Claris’s guide leaves open.',
    run: checkUnknowns,
  },
];

/** Going on with a refused password would get the account locked out. */
export function endsTheSeries({ steps }: AnyResult): boolean {
  return steps.some(({ error }) => error?.kind === 'credentials' || error?.kind === 'cancelled');
}

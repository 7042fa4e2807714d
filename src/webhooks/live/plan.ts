import { SCRATCH_PREFIX } from '../../filemaker/scratch/name.ts';
import { randomHex } from '../definition/identity.ts';
import { UNREACHABLE_URL } from '../inbox/temporary.ts';
import type { Bench } from '../probes/run.ts';
import { counted } from '../text/format.ts';
import { noInbox } from './ask-delivery.ts';
import { findLeftovers, type Leftovers } from './leftovers.ts';

export interface LivePlan {
  /** The scratch table to create. */
  table: string;
  leftovers: Leftovers;
  /** What the test will do, in order, for the user to agree to. */
  actions: string[];
  /** What it will not do, and what others may notice. */
  notes: string[];
  /** Set where it is known beforehand that most questions will stay open. */
  warning: { title: string; text: string } | undefined;
}

export function describeLeftovers({ tables, webhooks }: Leftovers): string {
  return `${counted(tables.length, 'table')} and ${counted(webhooks.length, 'webhook')}`;
}

export const hasLeftovers = ({ tables, webhooks }: Leftovers): boolean => tables.length + webhooks.length > 0;

/**
 * Only reads. It fails on a server without webhooks, before anything is asked of the user. Another test's table is
 * watched for `watchMs`, and left alone if that test is seen at work.
 */
export async function planLiveTest({ database, inbox }: Bench, watchMs = 5000): Promise<LivePlan> {
  const leftovers = await findLeftovers(database, watchMs);
  const table = SCRATCH_PREFIX + randomHex(6);
  const receiver = inbox
    ? `the inbox at ${new URL((await inbox()).url).origin}`
    : `${UNREACHABLE_URL}, which cannot exist`;
  const leftNames = [...new Set([...leftovers.tables, ...leftovers.webhooks.map((webhook) => webhook.table)])];
  const removal = `Remove ${describeLeftovers(leftovers)} of an earlier live test (${leftNames.join(', ')}). It shows no sign of running. If it is only waiting, this ends it.`;
  const { message, advice } = noInbox();
  return {
    table,
    leftovers,
    actions: [
      ...(hasLeftovers(leftovers) ? [removal] : []),
      `Create the table ${table} in ${database.name}, with three fields.`,
      `Add temporary webhooks on that table, aimed at ${receiver}, and invoke them. Some are made to fail, to see how FileMaker retries.`,
      'Add, change and delete made-up records there, singly and by $batch, and add a field.',
      'Delete those webhooks and the table, also if the test fails or you stop it.',
    ],
    notes: [
      'It reads and writes no record of any other table, and changes none of your webhooks.',
      'The account must be allowed to create tables. The failures that it provokes may show in fmodata.log, and a webhook of yours that reports schema changes may report this table.',
    ],
    warning: inbox ? undefined : { title: message, text: `Whatever needs a delivery will stay unknown. ${advice}` },
  };
}

/** The plan as plain text, for a terminal or the console. */
export function planLines({ actions, notes, warning }: LivePlan): string[] {
  const numbered = actions.map((action, index) => `  ${index + 1}. ${action}`);
  return [...numbered, ...notes, ...(warning ? [`Warning: ${warning.title} ${warning.text}`] : [])];
}

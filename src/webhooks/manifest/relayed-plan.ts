// Plans a file's relayed entries beside its direct ones.
import type { Database } from '../../filemaker/client.ts';
import { refText } from '../../filemaker/webhook.ts';
import { keyOf } from '../definition/identity.ts';
import { redact, redactError } from '../definition/redact.ts';
import type { RelayedWebhook } from '../relayed/api.ts';
import type { RelayClient } from '../relayed/client.ts';
import { relayedDefinitionSchema } from '../relayed/definition.ts';
import { relayStatusFor } from '../relayed/status-for-file.ts';
import { counted } from '../text/format.ts';
import type { Manifest } from './entry.ts';
import { planEntries, tableOf } from './plan.ts';
import { draftRelayedStep, onlyOnRelay } from './relayed-step.ts';
import type { Step } from './step.ts';

export interface Plan {
  steps: Step[];
  /** What concerns no single step. */
  notes: string[];
}

async function checkStep(relay: RelayClient, step: Step): Promise<Step> {
  const wanted = step.relayed?.wanted;
  if (!wanted || step.action === 'invalid') return step;
  const found =
    relayedDefinitionSchema.safeParse(wanted).error?.issues ??
    (await relay.check(wanted).catch((error: unknown) => {
      throw redactError(error, step.secrets);
    }));
  const problems = found.map(({ message }) => redact(message, step.secrets));
  if (step.action !== 'unchanged')
    return problems.length > 0 ? { ...step, action: 'invalid', problems, notes: [] } : step;
  // It is on the relay already, and must not stand in the way of the others.
  const trouble = step.relayed?.stored?.reading.trouble;
  const held = trouble?.kind === 'schema' ? [`Held: ${trouble.cause} ${trouble.nextStep}`] : [];
  return { ...step, notes: held.length > 0 ? held : problems.map((text) => `At risk: ${text}`) };
}

/** A key on both sides means a webhook on its way to or from the relay. While both stand, the receiver gets everything twice. */
function withSharedKeyNote(step: Step, direct: readonly Step[], onRelay: readonly RelayedWebhook[]): Step {
  const key = step.relayed?.wanted?.key ?? (step.spec && keyOf(step.spec));
  if (key === undefined) return step;
  const twin = direct.find(({ existing }) => existing && keyOf(existing.webhook) === key)?.existing?.webhook;
  const other = step.relayed
    ? twin && `The direct webhook with id ${refText(twin)}`
    : onRelay.some(({ definition }) => definition.key === key) && 'A relayed webhook';
  if (!other) return step;
  return { ...step, notes: [...step.notes, `${other} has this key too. Both send until that one is deleted.`] };
}

/** Compares a whole file with the database and its relay, and changes nothing. Without a relay, only the direct entries. */
export async function planManifest(
  database: Database,
  relay: RelayClient | undefined,
  { entries, relayed }: Pick<Manifest, 'entries' | 'relayed'>,
  values: ReadonlyMap<string, string> = new Map(),
  signal?: AbortSignal,
): Promise<Plan> {
  const onRelay = relay ? (await relayStatusFor(relay, database.name)).webhooks : [];
  const direct = await planEntries(database, entries, values, signal);
  if (!relay) return { steps: direct, notes: [] };

  const unmatched = new Map(onRelay.map((webhook) => [webhook.definition.key, webhook]));
  const steps = [...direct];
  for (const entry of relayed ?? []) {
    const candidate = { entry, table: await tableOf(database, entry.table), values };
    steps.push(await checkStep(relay, draftRelayedStep(candidate, unmatched.get(entry.key))));
    unmatched.delete(entry.key);
  }
  // A file from before the relay says nothing about it, so it must not prune there.
  if (relayed) steps.push(...[...unmatched.values()].map(onlyOnRelay));
  const untouched = `The file has no "relayed" list, so it leaves the relay’s ${counted(onRelay.length, 'webhook')} alone.`;
  return {
    steps: steps.map((step) => withSharedKeyNote(step, direct, onRelay)),
    notes: !relayed && onRelay.length > 0 ? [untouched] : [],
  };
}

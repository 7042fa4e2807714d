import type { Database } from '../../filemaker/client.ts';
import { hasKind, isRefusal } from '../../filemaker/errors.ts';
import type { Table } from '../../filemaker/schema.ts';
import { refText, type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import { changeKey, queuedChanges } from '../edit/leftovers.ts';
import { planCarryOver } from '../edit/plan-carry-over.ts';
import { checkSpec } from '../check/check.ts';
import { diffFromStored } from '../definition/diff.ts';
import { nameOf } from '../definition/identity.ts';
import { listWebhooks } from '../edit/manage.ts';
import { headerValueProblem } from '../definition/validate.ts';
import type { Entry } from './entry.ts';
import { matchEntries, type Existing, type Matches } from './match.ts';
import { redact, redactError } from '../definition/redact.ts';
import { draftStep, invalid, onlyOnServer, type Step } from './step.ts';
import type { Candidate } from './wanted.ts';

const describeWebhook = (webhook: Webhook): string =>
  `id ${refText(webhook)}${nameOf(webhook) ? ` (${nameOf(webhook)})` : ''}`;

function ambiguityProblem(
  candidate: Candidate,
  candidates: readonly Candidate[],
  { found }: Matches,
): string | undefined {
  const [first, ...others] = found.get(candidate) ?? [];
  if (!first) return undefined;
  if (others.length > 0) {
    const names = [first, ...others].map(({ webhook }) => describeWebhook(webhook)).join(', ');
    return `It matches more than one webhook: ${names}. Give the entry and one of them a key of their own, or delete the others.`;
  }
  const entryNumbers = candidates.flatMap((each, index) => (found.get(each)?.includes(first) ? [index + 1] : []));
  return entryNumbers.length > 1
    ? `Entries ${entryNumbers.join(', ')} all match ${describeWebhook(first.webhook)}. Give one of them that webhook’s key, or apply one alone first.`
    : undefined;
}

/** An unfinished edit that led elsewhere than the file is undone, and with it goes what only its new side has queued. */
export function lostByUndo({ webhook, old }: Existing): number {
  const kept = new Set(old?.table === webhook.table ? queuedChanges(old.queue).map(changeKey) : []);
  return queuedChanges(webhook.queue).filter((change) => !kept.has(changeKey(change))).length;
}

async function dropsOf(database: Database, existing: Existing, spec: WebhookSpec): Promise<number> {
  const { webhook, old } = existing;
  const isUndone = old !== undefined && diffFromStored(webhook, spec).length > 0;
  const isRestored = isUndone && diffFromStored(old, spec).length === 0;
  const leftovers = isRestored ? [] : (await planCarryOver(database, old ?? webhook, spec)).leftovers;
  return leftovers.length + (isUndone ? lostByUndo(existing) : 0);
}

async function checkStep(database: Database, step: Step, spec: WebhookSpec, signal?: AbortSignal): Promise<Step> {
  const { problems, unchecked } = await checkSpec(database, spec, signal);
  // Only where asking again cannot help does the plan go on without the server's verdict.
  if (unchecked && !isRefusal(unchecked) && !hasKind(unchecked, 'too-large')) throw unchecked;
  const messages = problems.map(({ message }) => redact(message, step.secrets));
  if (Object.values(spec.queryHeaders ?? {}).some(headerValueProblem))
    messages.push('A query header’s value cannot hold line breaks or control characters.');
  const notes = unchecked ? [`Not tried on the server: ${unchecked.message}`, ...step.notes] : step.notes;
  // It is on the server already, and must not stand in the way of the others.
  if (step.action === 'unchanged') return { ...step, notes: [...messages.map((text) => `At risk: ${text}`), ...notes] };
  if (messages.length > 0) return { ...step, action: 'invalid', problems: messages, notes: [] };
  return { ...step, notes, drops: step.existing ? await dropsOf(database, step.existing, spec) : 0 };
}

export async function tableOf({ schema }: Database, table: string): Promise<Table | undefined> {
  try {
    return (await schema.table(table)) ?? (await schema.table(table.normalize()));
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

/** Compares entries with the database and checks each as the editor would. It changes nothing. */
export async function planEntries(
  database: Database,
  entries: readonly Entry[],
  values: ReadonlyMap<string, string> = new Map(),
  signal?: AbortSignal,
): Promise<Step[]> {
  const webhooks = await listWebhooks(database);
  const candidates: Candidate[] = [];
  for (const entry of entries) candidates.push({ entry, table: await tableOf(database, entry.table), values });
  const matches = matchEntries(candidates, webhooks);
  const unmatched = matches.unmatched.map(({ webhook }) => webhook);
  const steps: Step[] = [];
  for (const [index, candidate] of candidates.entries()) {
    const problem = ambiguityProblem(candidate, candidates, matches);
    const step = draftStep(candidate, index, problem ? undefined : matches.found.get(candidate)?.[0], unmatched);
    if (problem) steps.push(invalid(step, problem));
    else if (step.action === 'invalid' || !step.spec) steps.push(step);
    else {
      const checked = await checkStep(database, step, step.spec, signal).catch((error: unknown) => {
        throw redactError(error, step.secrets);
      });
      steps.push(checked);
    }
  }
  return [...steps, ...matches.unmatched.map(onlyOnServer)];
}

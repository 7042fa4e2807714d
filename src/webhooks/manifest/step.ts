import { findField, type Table } from '../../filemaker/schema.ts';
import { refText, type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import { queuedChanges } from '../edit/leftovers.ts';
import type { Change } from '../definition/diff.ts';
import { keyOf, nameOf, titleOf, userHeaders, withIdentity } from '../definition/identity.ts';
import { hidesOptions, unconfirmedNote, unconfirmedOptions } from '../definition/options.ts';
import { warningsFor } from '../check/warnings.ts';
import type { RelayedWebhook } from '../relayed/api.ts';
import type { RelayedDefinition } from '../relayed/definition.ts';
import { formatCount } from '../text/format.ts';
import { entryTitle, placeholdersOf, type Entry } from './entry.ts';
import { webhooksOf, type Existing } from './match.ts';
import { secretsOf } from '../definition/redact.ts';
import { hideUrlSecrets } from '../definition/url-secrets.ts';
import { invisibleNotes, missingValuesProblem, placeholderNotes } from './step-notes.ts';
import { shownChanges, shownUrl, wantedSpec, type Candidate } from './wanted.ts';

/** What the file asks of the relay, and what the relay has. */
export interface RelayedSides {
  wanted?: RelayedDefinition;
  stored?: RelayedWebhook;
}

/** What is to happen to one webhook. All but `spec`, `existing`, `relayed` and `secrets` is safe to show or print. */
export interface Step {
  action: 'create' | 'change' | 'unchanged' | 'only-on-server' | 'invalid';
  title: string;
  table: string;
  /** Or, for a relayed webhook, any other destination in words. */
  url: string;
  changes: Change[];
  /** Any of these forbids applying the whole file. */
  problems: string[];
  notes: string[];
  /** How many queued changes the step is known to throw away. */
  drops: number;
  spec?: WebhookSpec;
  existing?: Existing;
  /** For a relayed webhook, in place of `spec` and `existing`. */
  relayed?: RelayedSides;
  secrets: string[];
}

/** In a file that is not a copy of the first, the same id is some other field. */
function fieldIdNotes({ select, filter }: WebhookSpec, table: Table | undefined): string[] {
  return [...new Set(`${select} ${filter}`.match(/FMFID:\d+/g))].flatMap((id) => {
    const field = table && findField(table, id);
    return field ? [`${id} is the field ${field.name} here.`] : [];
  });
}

/** What a new webhook sets beyond its name, table and URL, as changes from nothing. */
function contentsOf(entry: Entry, spec: WebhookSpec): Change[] {
  const blank = {
    select: '',
    filter: '',
    headers: {},
    notifySchemaChanges: false,
    maxFailedAttempts: 0,
    queryHeaders: {},
  };
  return shownChanges(entry, withIdentity({ ...spec, ...blank }, { name: entry.name, key: keyOf(spec) }), spec).map(
    ({ label, after }) => ({
      label,
      before: '',
      after,
    }),
  );
}

function hiddenKeyNotes({ key }: Entry, spec: WebhookSpec): string[] {
  return key !== undefined && keyOf(spec) === undefined
    ? ['The key may be a secret, so it is sent as X-Webhook-Key and never shown.']
    : [];
}

/** `others` are the webhooks on the server that no entry matches. */
export function draftStep(
  candidate: Candidate,
  index: number,
  existing: Existing | undefined,
  others: readonly Webhook[],
): Step {
  const { entry, table, values } = candidate;
  const stored = existing?.webhook;
  const { spec, kept, missing } = wantedSpec(candidate, stored);
  const given = placeholdersOf(entry).filter((name) => values.get(name));
  const changes = existing ? shownChanges(entry, existing.old ?? existing.webhook, spec) : contentsOf(entry, spec);
  const action = existing ? (existing.old || changes.length > 0 ? 'change' : 'unchanged') : 'create';
  const isUnreported = stored && hidesOptions(stored);
  const unconfirmed = isUnreported ? unconfirmedOptions(spec, stored) : [];
  const notes = [
    ...(existing?.old ? [`Settles the unfinished edit of id ${refText(existing.old)}.`] : []),
    ...(unconfirmed.length > 0 ? [unconfirmedNote(unconfirmed)] : []),
    ...(isUnreported && action === 'change'
      ? ['This server does not report advanced options: any that the entry does not set are dropped.']
      : []),
    ...(action === 'unchanged'
      ? []
      : [
          ...placeholderNotes({ given, kept, holder: 'server', before: stored?.url, after: spec.url }),
          ...hiddenKeyNotes(entry, spec),
          ...fieldIdNotes(spec, table),
          ...invisibleNotes({ name: nameOf(spec), key: keyOf(spec), filter: spec.filter, headers: userHeaders(spec) }),
          ...warningsFor(spec, table, others),
        ]),
  ];
  const secrets = [
    ...[spec, ...(existing ? webhooksOf(existing) : [])].flatMap(secretsOf),
    ...placeholdersOf(entry).flatMap((name) => values.get(name) ?? []),
  ];
  const shown = {
    title: entryTitle({ ...entry, key: keyOf(spec) }, index),
    table: spec.table,
    url: shownUrl(entry.url),
  };
  const step: Step = { action, ...shown, changes, problems: [], notes, drops: 0, spec, existing, secrets };
  return missing.length > 0 ? invalid(step, missingValuesProblem(missing, 'server')) : step;
}

export function invalid(step: Step, problem: string): Step {
  return { ...step, action: 'invalid', changes: [], problems: [problem], notes: [] };
}

export function onlyOnServer(existing: Existing): Step {
  const { webhook } = existing;
  const sides = webhooksOf(existing);
  const shown = { title: titleOf(webhook), table: webhook.table, url: hideUrlSecrets(webhook.url) };
  const drops = queuedChanges(sides.flatMap(({ queue }) => queue)).length;
  const secrets = sides.flatMap(secretsOf);
  return { action: 'only-on-server', ...shown, changes: [], problems: [], notes: [], drops, existing, secrets };
}

const actionLabels: Record<Step['action'], string> = {
  create: 'Create',
  change: 'Change',
  unchanged: 'Unchanged',
  'only-on-server': 'Only on the server',
  invalid: 'Problem',
};

export function actionLabel({ action, relayed }: Step): string {
  return relayed && action === 'only-on-server' ? 'Only on the relay' : actionLabels[action];
}

/** `2 to create, 1 unchanged.` */
export function summaryOf(steps: readonly Step[], prune = false): string {
  const words: Record<Step['action'], string> = {
    invalid: 'with a problem',
    create: 'to create',
    change: 'to change',
    unchanged: 'unchanged',
    'only-on-server': prune ? 'to delete' : 'only on the server',
  };
  const onRelay = 'only on the relay';
  const said = steps.map(({ action, relayed }) =>
    relayed && !prune && action === 'only-on-server' ? onRelay : words[action],
  );
  const parts = [...Object.values(words), onRelay].flatMap((text) => {
    const count = said.filter((each) => each === text).length;
    return count > 0 ? [`${formatCount(count)} ${text}`] : [];
  });
  return `${parts.join(', ') || 'No webhooks'}.`;
}

// What a direct webhook becomes in the relay, and what its receiver will notice. move.ts carries it out.
import { FileMakerError } from '../../filemaker/errors.ts';
import { refText, type Webhook, type WebhookSpec } from '../../filemaker/webhook.ts';
import { isLoopbackHost } from '../check/warnings.ts';
import { diffSpecs, type Change } from '../definition/diff.ts';
import { digest } from '../definition/digest.ts';
import * as identity from '../definition/identity.ts';
import { hidesOptions, payloadOptions } from '../definition/options.ts';
import { unfinishedEdits } from '../definition/unfinished.ts';
import { hideUrlSecrets } from '../definition/url-secrets.ts';
import { spellSelect } from '../manifest/spelling.ts';
import { counted } from '../text/format.ts';
import { DEFAULT_PARALLEL, relayedDefinitionSchema, type RelayedDefinition } from '../relayed/definition.ts';
import { selectList } from '../relayed/select.ts';

/** For a webhook whose own key is missing, taken or not allowed in the relay. A later try finds the same one. */
function derivedKey(direct: Webhook): string {
  const { table, url, select, filter } = direct;
  return `moved-${digest(JSON.stringify([refText(direct), table, hideUrlSecrets(url), select, filter]))}`;
}

/** The relayed webhook that an interrupted move of this one made. */
export function movedCopyOf(direct: Webhook, relayed: readonly RelayedDefinition[]): RelayedDefinition | undefined {
  const isCopy = ({ table, shape, to }: RelayedDefinition): boolean =>
    shape === 'filemaker' &&
    'url' in to &&
    to.url === direct.url &&
    (direct.table.startsWith('FMTID:') || table.toLowerCase() === direct.table.toLowerCase());
  return [derivedKey(direct), identity.keyOf(direct)]
    .map((key) => relayed.find((definition) => definition.key === key && isCopy(definition)))
    .find((definition) => definition !== undefined);
}

export interface MovePlan {
  definition: RelayedDefinition;
  /** The relay already has it, from a move that was interrupted. */
  isResumed: boolean;
  /** How its fields, filter, name and headers differ from the direct webhook's. */
  changes: Change[];
}

/** `repaired` is the direct webhook's definition with any repair made. `others` are the file's other webhooks. */
export function planMove(
  direct: Webhook,
  repaired: WebhookSpec,
  others: { direct: readonly Webhook[]; relayed: readonly RelayedDefinition[] },
): MovePlan {
  if (identity.isDoorbell(direct) || identity.isTemporary(direct))
    throw new FileMakerError('input', { message: 'A doorbell or temporary webhook cannot be moved.', advice: '' });
  const sides = unfinishedEdits(others.direct).flatMap(({ old, successor }) => [refText(old), refText(successor)]);
  if (sides.includes(refText(direct)))
    throw new FileMakerError('input', {
      message: 'An edit of this webhook is unfinished.',
      advice: 'Finish or undo the edit, then move the webhook.',
    });

  const copy = movedCopyOf(direct, others.relayed);
  const definition = copy ?? newDefinition(direct, repaired, freeKey(direct, others));
  return { definition, isResumed: copy !== undefined, changes: changesTo(direct, definition) };
}

function freeKey(direct: Webhook, others: Parameters<typeof planMove>[2]): string {
  const own = relayedDefinitionSchema.shape.key.safeParse(identity.keyOf(direct)).data;
  // Were a shared key used, the other direct webhook would look like this one's unfinished move.
  const isShared = others.direct.some((other) => refText(other) !== refText(direct) && identity.keyOf(other) === own);
  return own === undefined || isShared || others.relayed.some(({ key }) => key === own) ? derivedKey(direct) : own;
}

function newDefinition(direct: Webhook, { table, select, filter }: WebhookSpec, key: string): RelayedDefinition {
  // Under another key, the receiver still gets the X-Webhook-Key that it knows.
  const sentKey = identity.sentKeyOf(direct);
  const headers = identity.withHeader(
    identity.userHeaders(direct),
    identity.KEY_HEADER,
    sentKey === key ? undefined : sentKey,
  );
  const parsed = relayedDefinitionSchema.safeParse({
    key,
    // A webhook without a name keeps its title, by which the relay's alerts know that it has not gone.
    name: identity.titleOf(direct),
    table,
    select: selectList(select),
    filter,
    notifySchemaChanges: direct.notifySchemaChanges,
    shape: 'filemaker',
    to: { url: direct.url, headers },
  });
  if (parsed.success) return parsed.data;
  throw new FileMakerError('input', {
    message: `The relay cannot take this webhook. ${parsed.error.issues.map(({ message }) => message).join(' ')}`,
    advice: 'Edit it, then move it.',
  });
}

function changesTo(direct: Webhook, { name, select, filter, notifySchemaChanges, to }: RelayedDefinition): Change[] {
  const comparable = (spec: WebhookSpec, itsName: string | undefined): WebhookSpec =>
    identity.addIdentity(
      { ...spec, headers: identity.withHeader(identity.userHeaders(spec), identity.KEY_HEADER, undefined) },
      { name: itsName, key: undefined },
    );
  const headers = 'url' in to ? to.headers : {};
  const moved = { ...direct, select: spellSelect(select, undefined), filter, notifySchemaChanges, headers };
  return diffSpecs(comparable(direct, identity.titleOf(direct)), comparable(moved, name));
}

/** What is different after the move. `particular` are the things that this webhook loses. */
export function moveDifferences(
  direct: Webhook,
  { key }: RelayedDefinition,
): { usual: string[]; particular: string[] } {
  const { fieldIds, numbersAsText } = payloadOptions(direct);
  const queryHeaders = Object.keys(direct.queryHeaders ?? {});
  const ownKey = identity.keyOf(direct);
  const host = URL.canParse(direct.url) ? new URL(direct.url).hostname : '';
  const particular = [
    fieldIds && 'The payload is keyed by field name, no longer by field id.',
    numbersAsText && 'Numbers are sent as numbers, no longer as text.',
    !fieldIds &&
      !numbersAsText &&
      queryHeaders.length > 0 &&
      `Its queryHeaders are dropped: ${queryHeaders.join(', ')}.`,
    direct.maxFailedAttempts && `Its limit of ${counted(direct.maxFailedAttempts, 'attempt')} is dropped.`,
    ownKey !== undefined && ownKey !== key && `Its key becomes ${key}. The receiver still gets the old one.`,
    isLoopbackHost(host) && `${host} then means the relay’s machine, no longer FileMaker’s.`,
  ];
  const usual = [
    `Each request holds one record, and up to ${DEFAULT_PARALLEL} are under way at once.`,
    'Deletions are not sent, since FileMaker’s shape has no known form for one.',
    'Requests come from the relay’s machine, with added signature headers.',
    'The relay reads with its own account, so that account’s privileges decide what is sent.',
    'An edit that leaves the chosen fields unchanged makes no event.',
    `Only a 2xx answer counts as delivered, and the relay retries for 3 days. Attempt limits and queryHeaders options are not carried over${hidesOptions(direct) ? ', and this server does not say whether it has any' : ''}.`,
    'Both send during the move, so a record may arrive twice.',
  ];
  return { usual, particular: particular.filter((text) => typeof text === 'string') };
}

// What is to happen to one relayed webhook.
import type { Table } from '../../filemaker/schema.ts';
import type { RelayedWebhook } from '../relayed/api.ts';
import { relayedTitle, signingSecret, type RelayedDefinition } from '../relayed/definition.ts';
import { shownDestination } from '../relayed/shown-destination.ts';
import { deepSweepFields, deepSweepWarning, editEffects } from '../relayed/warnings.ts';
import { entryDestination, relayedPlaceholdersOf } from './relayed-entry.ts';
import {
  relayedChanges,
  relayedContents,
  relayedSecretsOf,
  urlDestinationOf,
  wantedRelayed,
  type RelayedCandidate,
} from './relayed-wanted.ts';
import { spellFilter, spellSelect } from './spelling.ts';
import { invisibleNotes, missingValuesProblem, placeholderNotes } from './step-notes.ts';
import { invalid, type Step } from './step.ts';

/** What saving will set off, which the list of changes does not tell. */
function consequences(
  wanted: RelayedDefinition,
  stored: RelayedDefinition | undefined,
  table: Table | undefined,
): string[] {
  const sourceOf = (each: RelayedDefinition): Parameters<typeof editEffects>[0] => ({
    ...each,
    select: spellSelect(each.select, table),
    filter: spellFilter(each.filter, table),
  });
  const [before, after] = [stored && signingSecret(stored), signingSecret(wanted)];
  return [
    urlDestinationOf(wanted) && !after && 'Gets a new signing secret, which its page on the relay shows.',
    before && after && before !== after && 'The former secret goes on signing for a while, beside the new one.',
    !stored && wanted.sendExisting && 'Sends every record that matches now.',
    ...(stored ? editEffects(sourceOf(stored), sourceOf(wanted)) : []),
    table && deepSweepWarning(deepSweepFields(sourceOf(wanted), table), wanted.deepSweepEvery !== undefined),
  ].filter((note) => typeof note === 'string');
}

export function draftRelayedStep(candidate: RelayedCandidate, stored: RelayedWebhook | undefined): Step {
  const { entry, table, values } = candidate;
  const old = stored?.definition;
  const { definition, kept, missing } = wantedRelayed(candidate, old);
  const changes = old ? relayedChanges(entry, old, definition) : relayedContents(entry, definition);
  const action = old ? (changes.length > 0 ? 'change' : 'unchanged') : 'create';
  const given = relayedPlaceholdersOf(entry).filter((name) => values.get(name));
  const urls = { before: urlDestinationOf(old)?.url, after: urlDestinationOf(definition)?.url ?? '' };
  // The signing secret is not sent, unless it also stands in the URL or a header.
  const sent = 'url' in entry.to ? relayedPlaceholdersOf({ ...entry, to: { ...entry.to, secret: undefined } }) : [];
  const signing = given.filter((name) => !sent.includes(name));
  const notes = [
    ...placeholderNotes({ given: given.filter((name) => sent.includes(name)), kept, holder: 'relay', ...urls }),
    ...signing.map((name) => `Signs with the value of \${${name}}.`),
    ...invisibleNotes({ ...definition, headers: urlDestinationOf(definition)?.headers }),
    ...consequences(definition, old, table),
  ];
  const step: Step = {
    action,
    title: relayedTitle(entry),
    table: definition.table,
    url: entryDestination(entry),
    changes,
    problems: [],
    notes: action === 'unchanged' ? [] : notes,
    drops: 0,
    relayed: { wanted: definition, stored },
    secrets: [
      ...[definition, ...(old ? [old] : [])].flatMap(relayedSecretsOf),
      ...given.flatMap((name) => values.get(name) ?? []),
    ],
  };
  return missing.length > 0 ? invalid(step, missingValuesProblem(missing, 'relay')) : step;
}

export function onlyOnRelay(stored: RelayedWebhook): Step {
  const { definition, pending, failed, reading } = stored;
  return {
    action: 'only-on-server',
    title: relayedTitle(definition),
    table: definition.table,
    url: shownDestination(definition.to),
    changes: [],
    problems: [],
    notes: [],
    drops: pending + failed + (reading.heldDeletions?.count ?? 0),
    relayed: { stored },
    secrets: relayedSecretsOf(definition),
  };
}

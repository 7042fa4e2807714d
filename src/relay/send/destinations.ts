// The one place that knows every kind of destination.
import type { RelayedDefinition } from '../../webhooks/relayed/definition.ts';
import type { RelayContext } from '../jobs/job.ts';
import type { StoredWebhook } from '../store/webhooks.ts';
import { addressProblem } from './address-guard.ts';
import type { Destination } from './destination.ts';
import { mirrorProblem } from './mirror-claim.ts';
import { MirrorWriter } from './mirror-destination.ts';
import { scriptDestination } from './script-destination.ts';
import { scriptProblem } from './script-file.ts';
import { urlDestination } from './url-destination.ts';

/** Why the destination must not be saved. */
export async function destinationProblem(
  context: RelayContext,
  definition: RelayedDefinition,
): Promise<string | undefined> {
  const { to } = definition;
  if ('script' in to) return scriptProblem(context, to);
  if ('mirror' in to) return mirrorProblem(context, { ...definition, to });
  return addressProblem(new URL(to.url).hostname);
}

/** Contacts no receiver until the first event. */
export function openDestination(context: RelayContext, webhook: StoredWebhook): Destination {
  const { to } = webhook.definition;
  if ('script' in to) return scriptDestination(context, webhook, to);
  if ('mirror' in to) return new MirrorWriter(context, webhook, { ...webhook.definition, to });
  return urlDestination(webhook, to, context.timings.deliveryTimeout);
}

import * as z from 'zod';
import { addBodySchema, type Webhook } from '../data/model.ts';
import { badBody, syntaxError } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';
import { buildPayload } from '../delivery/payload.ts';
import type { Processor } from '../delivery/processor.ts';
import { jsonReply, jsonTextReply, parseBody, prefixOf, WRONG_METHOD, type Call, type Reply } from './exchange.ts';

const spellings = {
  older: { status: 'Status', list: 'WebHook', id: 'webHookID', url: 'url', result: 'webHookResult' },
  newer: { status: 'status', list: 'webhooks', id: 'webhookID', url: 'webhook', result: 'webhookResult' },
};

const invokeBodySchema = z.object({ rowIDs: z.array(z.int()).default([]) });

function describe(webhook: Webhook, quirks: Quirks): object {
  const { tableName, headers, notifySchemaChanges, select, filter, maxFailedAttempts, queryHeaders } = webhook;
  const words = spellings[quirks.spelling];
  return {
    [words.id]: webhook.id,
    tableName,
    [words.url]: webhook.webhook,
    headers,
    ...(quirks.echoesEndpointHeaders && { endpointHeaders: headers }),
    notifySchemaChanges,
    select,
    filter,
    ...(quirks.advancedOptions === 'echoed' && { maxFailedAttempts, queryHeaders }),
    pendingOperations: webhook.queue.map(
      ({ operation, rowIDs, status, lastErrorCode, lastErrorMessage, sendAttempts }) => ({
        operation,
        rowIDs,
        status,
        lastErrorCode,
        lastErrorMessage,
        sendAttempts,
      }),
    ),
  };
}

function resultReply(id: number, quirks: Quirks): Reply {
  const words = spellings[quirks.spelling];
  return jsonReply({ [words.result]: { [words.id]: id } });
}

function getAll({ file, suffixed, base }: Call): Reply {
  const { quirks } = file;
  const words = spellings[quirks.spelling];
  const items = file.listed(suffixed).map((webhook) => describe(webhook, quirks));
  return jsonReply({
    [`${prefixOf(quirks)}context`]: `${base}/$metadata#WebHook Processor`,
    [words.status]: file.data.processorStatus,
    [words.list]: items.length > 0 ? items : { array: [], absent: undefined, null: null }[quirks.emptyList],
  });
}

function get({ file: { quirks }, base }: Call, webhook: Webhook): Reply {
  const item = describe(webhook, quirks);
  return jsonReply({
    [`${prefixOf(quirks)}context`]: `${base}/$metadata#WebHook`,
    ...(quirks.getReply === 'wrapped' ? { webhook: item } : item),
  });
}

async function invoke({ file, body }: Call, webhook: Webhook, processor: Processor): Promise<Reply> {
  const { quirks } = file;
  const given = parseBody(invokeBodySchema, body).rowIDs;
  if (given.length === 0 && quirks.invokeWithoutRows === 'refused') throw badBody('rowIDs is required');
  if (quirks.invokeUnknownRows === 'refused') for (const id of given) file.table(webhook.tableName).row(id);
  const rowIDs = given.length > 0 ? given : file.rowIds(webhook.tableName);
  const change = { operation: 'UPDATE', rowIDs, invoked: true } as const;

  let payload: string | undefined;
  if (quirks.invoke === 'queued') file.enqueue(webhook, change);
  else payload = buildPayload(file, webhook, change);
  if (payload !== undefined) await processor.send(file, webhook, payload);

  if (quirks.invokeReply === 'empty') return { status: 204 };
  return quirks.invokeReply === 'payload' ? jsonTextReply(payload ?? '{"value":[]}') : resultReply(webhook.id, quirks);
}

export async function webhookRoute(call: Call, processor: Processor): Promise<Reply> {
  const { file, suffixed } = call;
  const path = call.segments.join('/');
  const [, plain, withId, id] = /^Webhook\.(?:(GetAll|Add)|(Get|Delete|Invoke)\((\d+)\))$/.exec(path) ?? [];
  const action = plain ?? withId;
  if (!action) throw syntaxError(path);
  if (call.method !== (action.startsWith('Get') ? 'GET' : 'POST')) return WRONG_METHOD;

  if (action === 'GetAll') return getAll(call);
  if (action === 'Add') return resultReply(file.addWebhook(parseBody(addBodySchema, call.body), suffixed), file.quirks);
  const webhook = file.webhook(Number(id), suffixed);
  if (action === 'Get') return get(call, webhook);
  if (action === 'Invoke') return invoke(call, webhook, processor);
  file.deleteWebhook(webhook.id, suffixed);
  return resultReply(webhook.id, file.quirks);
}

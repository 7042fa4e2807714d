import type { IncomingHttpHeaders } from 'node:http';
import type { HostedFile } from '../data/hosted-file.ts';
import { Fault, syntaxError } from '../behaviour/fault.ts';
import type { Quirks } from '../behaviour/quirks.ts';
import type { Processor } from '../delivery/processor.ts';
import { listedFiles, readLogin, requireAccess } from './auth.ts';
import { batchRoute } from './batch.ts';
import { faultReply, htmlReply, jsonReply, prefixOf, WRONG_METHOD } from './exchange.ts';
import type { Call, Reply, SandboxRequest } from './exchange.ts';
import { metadataRoute } from './metadata.ts';
import { recordRoute } from './records.ts';
import { isSchemaEdit, schemaEditRoute } from './schema-edits.ts';
import { scriptRoute } from './scripts.ts';
import { decode, parseOptions } from './url.ts';
import { webhookRoute } from './webhooks.ts';

interface Engine {
  origin: string;
  quirks: Quirks;
  files: HostedFile[];
  processor: Processor;
}

const ODATA_URL = /^(\/otto)?\/fmi\/odata\/v4(?:\/([^?]*))?(?:\?(.*))?$/;

function serviceDocument(base: string, kind: string, items: { name: string }[], quirks: Quirks): Reply {
  return jsonReply({
    [`${prefixOf(quirks)}context`]: `${base}/$metadata`,
    value: items.map(({ name }) => ({ name, kind, url: `${base}/${encodeURIComponent(name)}` })),
  });
}

async function dispatch(engine: Engine, request: SandboxRequest, headers: IncomingHttpHeaders): Promise<Reply> {
  const { quirks, files } = engine;
  const [matched, otto, path = '', query = ''] = ODATA_URL.exec(request.url) ?? [];
  if (!matched) return htmlReply(404, 'Not Found');
  const login = readLogin(headers.authorization, otto !== undefined, quirks);
  const root = `${engine.origin}/fmi/odata/v4`;
  const isGet = request.method === 'GET';

  const [spelling, ...segments] = path.replace(/\/$/, '').split('/').map(decode);
  // ProofKit's client asks for the list of files at /$metadata.
  if (!spelling || spelling === '$metadata') {
    return isGet ? serviceDocument(root, 'EntityContainer', listedFiles(files, login, quirks), quirks) : WRONG_METHOD;
  }
  const file = files.find(({ name }) => spelling === name || spelling === `${name}.fmp12`);
  if (!file?.data.open) throw new Fault(501, 802, '(802): Unable to open file');
  const account = requireAccess(file, login);
  if (file.data.schemaLocked) throw new Fault(500, 303, '(303): Database schema is in use by another user');

  const base = `${root}/${encodeURIComponent(spelling)}`;
  const [first] = segments;
  if (first === undefined) return isGet ? serviceDocument(base, 'EntitySet', file.tables(), quirks) : WRONG_METHOD;
  const options = parseOptions(query, quirks);
  const call: Call = { ...request, headers, file, suffixed: spelling !== file.name, base, segments, options };
  if (/^\$metadata(#|$)/.test(first)) return isGet ? metadataRoute(call) : WRONG_METHOD;
  if (first.startsWith('Webhook.') && quirks.webhooks) return webhookRoute(call, engine.processor);
  if (first.startsWith('Script.')) return scriptRoute(call);
  if (first === '$batch') return batchRoute(call);
  if (isSchemaEdit(call)) return schemaEditRoute(call, account.fullAccess !== false);
  if (quirks.tildeInTable === 'encoded' && path.split('/')[1]?.includes('~')) throw syntaxError('~');
  return recordRoute(call);
}

/** FileMaker's OData engine: everything behind the web server. */
export async function route(engine: Engine, request: SandboxRequest, headers: IncomingHttpHeaders): Promise<Reply> {
  try {
    return await dispatch(engine, request, headers);
  } catch (error) {
    if (error instanceof Fault) return faultReply(error, engine.quirks);
    throw error;
  }
}

import { badBody, Fault, syntaxError } from '../behaviour/fault.ts';
import { atomically } from '../data/atomically.ts';
import { faultReply, WRONG_METHOD, type Call, type Reply } from './exchange.ts';
import { isMultipart, joinParts, readRequest, replyPart, splitParts, type Part } from './multipart.ts';
import { recordRoute } from './records.ts';
import { decode, parseOptions } from './url.ts';

const INNER_URL = /^(?:(?:https?:\/\/[^/]+)?\/fmi\/odata\/v4\/([^/]+)\/|(?!\/|https?:))([^?]+)(?:\?(.*))?$/;

function answer(batch: Call, part: Part, isInChangeSet: boolean): Part {
  const { file } = batch;
  const request = readRequest(part);
  const [, database, path, query = ''] = INNER_URL.exec(request.url) ?? [];
  if (path === undefined) throw syntaxError(request.url);
  // An inner URL names the file without `.fmp12`, whatever the outer one does.
  if (database !== undefined && decode(database) !== file.name) throw syntaxError(database);
  if ((request.method === 'GET') === isInChangeSet) throw badBody('writes go in a change set, and reads outside one');
  const segments = path.split('/').map(decode);
  const url = `${new URL(batch.base).pathname}/${path}?${query}`;
  const reply = recordRoute({ ...batch, ...request, url, segments, options: parseOptions(query, file.quirks) });
  if (reply === WRONG_METHOD) throw badBody(`${request.method} is not allowed on '${path}'`);
  return replyPart(reply, part.headers['content-id']);
}

/** Works through the parts in order, and stops at the first error. A change set that fails leaves no trace. */
export function batchRoute(call: Call): Reply {
  const { file } = call;
  if (call.method !== 'POST') return WRONG_METHOD;
  const answers: Part[] = [];
  const changeSet = (part: Part): Part => joinParts(splitParts(part).map((write) => answer(call, write, true)));
  for (const part of splitParts({
    headers: { 'content-type': call.headers['content-type'] ?? '' },
    content: call.body,
  })) {
    try {
      answers.push(isMultipart(part) ? atomically(file.data, () => changeSet(part)) : answer(call, part, false));
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      answers.push(replyPart(faultReply(error, file.quirks), undefined));
      break;
    }
  }
  const { headers, content } = joinParts(answers);
  return { status: 200, headers, body: content };
}

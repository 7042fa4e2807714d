import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import { errorInReply, type Reply } from '../../filemaker/reply.ts';
import { addBody, type Webhook } from '../../filemaker/webhook.ts';
import { reread } from '../edit/manage.ts';
import { runProbe, Unsettled, type Bench, type ProbeResult, type Run } from './run.ts';
import { chooseTable, type Sample } from './steps.ts';

export const methods = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;
type Method = (typeof methods)[number];

const DOCUMENTED = { GetAll: 'GET', Get: 'GET', Add: 'POST', Invoke: 'POST', Delete: 'POST' } as const;
const ENDPOINTS = ['GetAll', 'Get', 'Add', 'Invoke', 'Delete'] as const;
type Endpoint = (typeof ENDPOINTS)[number];

export interface MatrixCell {
  outcome: 'accepted' | 'refused' | 'not sent';
  status?: number;
  code?: string;
}

/** By endpoint, such as `Webhook.Get`, then by method. */
export type Matrix = Record<string, Record<string, MatrixCell>>;

export function cellLabels({ outcome, status }: MatrixCell): string {
  return status === undefined ? outcome : `${outcome} (${status})`;
}

function toCell(reply: Reply): MatrixCell {
  const error = errorInReply(reply);
  // These failures have another cause than the method, so they fail the step and fill no cell.
  const isOutage = hasKind(error, 'unreachable', 'timeout', 'certificate', 'odata-off', 'proxy', 'closed');
  if (isOutage || hasKind(error, 'credentials', 'privilege', 'schema-locked', 'no-webhook')) throw error;
  // A delivery error means that the server accepted the call, and then could not reach the .invalid host.
  const outcome = !error || error.kind === 'receiver' ? 'accepted' : 'refused';
  return { outcome, status: reply.status, ...(error?.code !== undefined && { code: error.code }) };
}

/** Gives a function that sends one cell's request. */
function sender(run: Run, { table, rowIds }: Sample): (endpoint: Endpoint, method: Method) => Promise<MatrixCell> {
  const { database, temporaries } = run;
  let own: Webhook | undefined;
  // Any method might delete the webhook, and someone else's could then get its id. So it is read again before each call.
  const ownId = async (): Promise<number> => {
    const still =
      own &&
      (await reread(database, own).catch((error: unknown) => {
        if (hasKind(error, 'conflict')) return undefined;
        throw error;
      }));
    own = still ?? (await temporaries.add({ table }));
    return own.id;
  };
  const send = async (method: Method, path: string, body?: unknown): Promise<MatrixCell> =>
    toCell(await database.webhooks.raw(method, path, body));

  return async (endpoint, method) => {
    if (endpoint === 'GetAll') return send(method, endpoint);
    if (endpoint === 'Add')
      return send(method, endpoint, method === 'GET' ? undefined : addBody(temporaries.spec({ table })));
    if (endpoint !== 'Invoke') return send(method, `${endpoint}(${await ownId()})`);
    // A GET cannot carry row ids, and without them some versions send the whole table.
    if (method === 'GET' || rowIds.length === 0) return { outcome: 'not sent' };
    return send(method, `Invoke(${await ownId()})`, { rowIDs: rowIds });
  };
}

/** Each of the five calls with each of five methods. It succeeds when every documented pair works. */
export function validateAllEndpoints(bench: Bench, table?: string): Promise<ProbeResult & { matrix?: Matrix }> {
  return runProbe(bench, async (run) => {
    await run.step(
      'List the webhooks',
      () => bench.database.webhooks.list(),
      () => 'The server supports webhooks',
    );
    const send = sender(run, await chooseTable(run, table));
    const matrix: Matrix = {};
    for (const endpoint of ENDPOINTS) {
      const name = `Webhook.${endpoint}`;
      await run.ask(name, async () => {
        const row: Record<string, MatrixCell> = {};
        matrix[name] = row;
        for (const method of methods) row[method] = await send(endpoint, method);
        const documented = row[DOCUMENTED[endpoint]];
        if (documented?.outcome === 'not sent') throw new Unsettled('Needs a table with a record');
        if (documented?.outcome === 'refused') {
          const { status, code } = documented;
          throw new FileMakerError('server', { message: `${name} refuses ${DOCUMENTED[endpoint]}.`, status, code });
        }
        return `Takes ${methods.filter((method) => row[method]?.outcome === 'accepted').join(', ')}`;
      });
    }
    return { matrix };
  });
}

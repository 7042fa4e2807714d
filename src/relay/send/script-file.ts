// The file that holds a webhook's script, which the relay opens with its own account.
import { withoutSuffix } from '../../filemaker/address.ts';
import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import { parseMetadataStream } from '../../filemaker/metadata/parse.ts';
import { SchemaApi } from '../../filemaker/schema-api.ts';
import { mayListScripts } from '../../filemaker/script-name.ts';
import type { ScriptDestination } from '../../webhooks/relayed/definition.ts';
import type { RelayContext } from '../jobs/job.ts';

const refusalsByRelay = new WeakMap<RelayContext, Map<string, { error: FileMakerError; until: number }>>();

/**
 * FileMaker locks an account after five refused logins in five minutes. So a refusal answers for every webhook and
 * every check on that file for a while, with no new request.
 */
export async function inFile<T>(context: RelayContext, file: string, request: () => Promise<T>): Promise<T> {
  const refusals = refusalsByRelay.get(context) ?? new Map<string, { error: FileMakerError; until: number }>();
  refusalsByRelay.set(context, refusals);
  const name = withoutSuffix(file);
  const refusal = refusals.get(name);
  if (refusal && Date.now() < refusal.until) throw refusal.error;
  try {
    return await request();
  } catch (thrown) {
    if (!(thrown instanceof FileMakerError) || thrown.kind !== 'credentials') throw thrown;
    const error = thrown.withMessage({
      message: `${file} refuses the relay’s login. ${thrown.message}`,
      advice:
        'The file needs an account with the same name and password, and with the fmodata privilege. So that it does not lock, the relay waits a few minutes before it tries again.',
    });
    refusals.set(name, { error, until: Date.now() + context.timings.loginRetry * 0.6 });
    throw error;
  }
}

/** Why the script could not be run. It is never run to find out, and a server that cannot be asked is no reason. */
export async function scriptProblem(context: RelayContext, to: ScriptDestination): Promise<string | undefined> {
  const { transport, name: own, schema: ownSchema } = context.database;
  const { script, database: file = own } = to;
  // Not the relay's own copy, which would keep the whole document in memory.
  const schema = new SchemaApi(transport, file, parseMetadataStream);
  try {
    await inFile(context, file, () => schema.tableNames());
    if (!mayListScripts(ownSchema.version) || /^FMSID:\d+$/.test(script)) return undefined;
    const { scripts } = await schema.whole();
    if (scripts.length === 0 || scripts.some((name) => name.toLowerCase() === script.toLowerCase())) return undefined;
    return `${file} has no script named ${script} that the relay’s account can see.`;
  } catch (error) {
    if (!(error instanceof FileMakerError)) throw error;
    // Trouble with the relay's own file is reported by its reader, and must not keep a destination from being edited.
    if (file === own || !hasKind(error, 'credentials', 'privilege', 'closed')) return undefined;
    return `${error.kind === 'credentials' ? '' : `The relay cannot open ${file}. `}${error.message} ${error.advice}`;
  }
}

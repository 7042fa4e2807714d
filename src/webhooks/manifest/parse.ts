import * as z from 'zod';
import { FileMakerError, inputError } from '../../filemaker/errors.ts';
import { repairJson } from '../../filemaker/json.ts';
import { looksLikeSecret } from '../definition/key-shape.ts';
import { formatCount } from '../text/format.ts';
import { checkSize, decodeFile } from './decode.ts';
import { FORMAT_VERSION, toManifest, type Entry, type Manifest } from './entry.ts';
import { readJson } from './read-json.ts';
import { contextKeys, fileMakerItem, foldKey, isObject, keyed, ownEntry, ignoredKeys, wholeNumber } from './shapes.ts';

const MAX_FAULTS = 5;

// PowerShell writes a list of one as the item alone.
const list = z
  .union([z.array(z.unknown()), z.looseObject({})], 'must be a list, in [ ].')
  .transform((value) => (Array.isArray(value) ? value : Object.keys(value).length > 0 ? [value] : []));

const ownFile = keyed({ $schema: ignoredKeys, version: ignoredKeys, webhooks: list });
const savedReply = keyed({ ...contextKeys, status: ignoredKeys, webhooks: list.optional(), WebHook: list.optional() });

function valueAt(value: unknown, key: string): unknown {
  return isObject(value) ? Object.entries(value).find(([written]) => foldKey(written) === key)?.[1] : undefined;
}

function faultsOf(error: z.ZodError | undefined): string[] {
  return (error?.issues ?? []).map(({ path: [key], message }) => (key ? `"${String(key)}" ${message}` : message));
}

function refuse(faults: readonly string[]): never {
  const [message, ...others] = faults.slice(0, MAX_FAULTS);
  if (faults.length > MAX_FAULTS) others.push(`And ${formatCount(faults.length - MAX_FAULTS)} more.`);
  throw new FileMakerError('input', { message, advice: others.join(' ') });
}

function parseOuter<T>(schema: z.ZodType<T>, json: unknown): T {
  const result = schema.safeParse(json);
  return result.success ? result.data : refuse(faultsOf(result.error).map((fault) => `Top of the file: ${fault}`));
}

function parseItems<T>(schema: z.ZodType<T>, items: readonly unknown[]): T[] {
  const parsed: T[] = [];
  const faults: string[] = [];
  for (const [index, item] of items.entries()) {
    const { data, error } = schema.safeParse(item);
    const [key, ...labels] = ['key', 'name', 'table', 'tablename'].map((each) => valueAt(item, each));
    const title = [typeof key === 'string' && !looksLikeSecret(key) && key, ...labels].find((each) => each);
    const where = `Entry ${index + 1}${typeof title === 'string' ? ` (${title.slice(0, 60)})` : ''}`;
    for (const fault of faultsOf(error)) faults.push(`${where}: ${fault}`);
    if (data) parsed.push(data);
    // Ten megabytes of something else must not take minutes to refuse.
    if (faults.length > 1000) refuse([...faults.slice(0, MAX_FAULTS - 1), 'And many more.']);
  }
  return faults.length > 0 ? refuse(faults) : parsed;
}

/** Judged before all else, since a newer file has keys that this version would call misspelt. */
function checkVersion(written: unknown): void {
  const version = wholeNumber.safeParse(written).data ?? Number(written);
  if (version > FORMAT_VERSION) {
    throw new FileMakerError('input', {
      message: `The file is of version ${version}, and this program reads up to version ${FORMAT_VERSION}.`,
      advice: 'Upgrade FileMaker Webhook Manager.',
    });
  }
  if (typeof written !== 'string' || version !== FORMAT_VERSION)
    throw inputError(`"version" must be ${FORMAT_VERSION}.`);
}

function itemsOf(json: unknown): unknown[] {
  const has = (...keys: string[]): boolean => keys.some((key) => valueAt(json, key) !== undefined);
  if (Array.isArray(json)) return json;
  if (has('table', 'tablename', 'url') || typeof valueAt(json, 'webhook') === 'string') return [json];
  if (has('status', '@context', '@odata.context', 'webhook')) {
    const { status, webhooks, WebHook } = parseOuter(savedReply, json);
    // A reply without webhooks may lack its list. Taking any other "status" for one would prune everything.
    const isReply = typeof status === 'string' && (/^active$/i.test(status) || has('@context', '@odata.context'));
    if (isReply || webhooks || WebHook) return [...(webhooks ?? []), ...(WebHook ?? [])];
  }
  if (has('error')) throw inputError('The file holds an error reply of the server, not its webhooks.');
  if (has('status')) throw inputError('The file holds a status, but no list of webhooks.');
  return parseOuter(ownFile, json).webhooks;
}

function ownEntries(items: readonly unknown[]): Entry[] {
  const entries = parseItems(ownEntry, items);
  const firstUse = new Map<string, number>();
  for (const [index, { key }] of entries.entries()) {
    if (key === undefined) continue;
    const first = firstUse.get(key);
    if (first !== undefined) {
      const shown = looksLikeSecret(key) ? '' : `, ${key}`;
      throw inputError(`Entries ${first + 1} and ${index + 1} have the same key${shown}.`);
    }
    firstUse.set(key, index);
  }
  return entries;
}

/** Reads our own format, a saved `Webhook.GetAll` or `Webhook.Get` reply, or the body of `Webhook.Add`. */
export function parseManifest(text: string): Manifest {
  checkSize(text.length);
  // Version 22 puts raw control characters in its replies. Comments could mislead the repair, and a reply has none.
  const isReply = /"pendingOperations"/.test(text) && !/^\s*\/[/*]|[\s,]\/[/*]/.test(text);
  const json = readJson(isReply ? repairJson(text) : text);
  const version = valueAt(json, 'version');
  if (version !== undefined) {
    checkVersion(version);
    return { entries: ownEntries(parseOuter(ownFile, json).webhooks), notes: [] };
  }
  const items = itemsOf(json);
  return items.some((item) => valueAt(item, 'tablename') !== undefined)
    ? toManifest(parseItems(fileMakerItem, items))
    : { entries: ownEntries(items), notes: [] };
}

/** `encoding` is a standard name (see encodings.ts), for a file that is not Unicode. */
export function parseManifestFile(bytes: Uint8Array, encoding?: string): Manifest {
  const decoded = decodeFile(bytes, encoding);
  const { entries, notes } = parseManifest(decoded.text);
  return { entries, notes: [...decoded.notes, ...notes] };
}

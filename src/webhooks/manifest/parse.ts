import * as z from 'zod';
import { FileMakerError, inputError } from '../../filemaker/errors.ts';
import { repairJson } from '../../filemaker/json.ts';
import { looksLikeSecret } from '../definition/key-shape.ts';
import { formatCount } from '../text/format.ts';
import { checkSize, decodeFile } from './decode.ts';
import { LATEST_VERSION, toManifest, type Manifest } from './entry.ts';
import { readJson } from './read-json.ts';
import { relayedEntry } from './relayed-shape.ts';
import { contextKeys, fileMakerItem, foldKey, isObject, keyed, ownEntry, ignoredKeys, wholeNumber } from './shapes.ts';

const MAX_FAULTS = 5;

// PowerShell writes a list of one as the item alone.
const list = z
  .union([z.array(z.unknown()), z.looseObject({})], 'must be a list, in [ ].')
  .transform((value) => (Array.isArray(value) ? value : Object.keys(value).length > 0 ? [value] : []));

const ownFile = keyed({ $schema: ignoredKeys, version: ignoredKeys, webhooks: list, relayed: list.optional() });
const savedReply = keyed({ ...contextKeys, status: ignoredKeys, webhooks: list.optional(), WebHook: list.optional() });

function valueAt(value: unknown, key: string): unknown {
  return isObject(value) ? Object.entries(value).find(([written]) => foldKey(written) === key)?.[1] : undefined;
}

function faultsOf(error: z.ZodError | undefined): string[] {
  return (error?.issues ?? []).map(({ path, message }) => {
    const keys = path.filter((key) => typeof key === 'string').join('.');
    return keys ? `"${keys}" ${message}` : message;
  });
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

function parseItems<T>(schema: z.ZodType<T>, items: readonly unknown[], noun = 'Entry'): T[] {
  const parsed: T[] = [];
  const faults: string[] = [];
  for (const [index, item] of items.entries()) {
    const { data, error } = schema.safeParse(item);
    const [key, ...labels] = ['key', 'name', 'table', 'tablename'].map((each) => valueAt(item, each));
    const title = [typeof key === 'string' && !looksLikeSecret(key) && key, ...labels].find((each) => each);
    const where = `${noun} ${index + 1}${typeof title === 'string' ? ` (${title.slice(0, 60)})` : ''}`;
    for (const fault of faultsOf(error)) faults.push(`${where}: ${fault}`);
    if (data) parsed.push(data);
    // Ten megabytes of something else must not take minutes to refuse.
    if (faults.length > 1000) refuse([...faults.slice(0, MAX_FAULTS - 1), 'And many more.']);
  }
  return faults.length > 0 ? refuse(faults) : parsed;
}

/** Judged before all else, since a newer file has keys that this version would call misspelt. */
function checkVersion(written: unknown): number {
  const version = wholeNumber.safeParse(written).data ?? Number(written);
  if (version > LATEST_VERSION) {
    throw new FileMakerError('input', {
      message: `The file is of version ${version}, and this program reads up to version ${LATEST_VERSION}.`,
      advice: 'Upgrade FileMaker Webhook Manager.',
    });
  }
  if (typeof written !== 'string' || ![1, LATEST_VERSION].includes(version))
    throw inputError(`"version" must be 1, or ${LATEST_VERSION} for a file with relayed webhooks.`);
  return version;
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

/** A key names one webhook, whether it is direct or relayed. */
function checkKeys({ entries, relayed = [] }: Manifest): void {
  const firstUse = new Map<string, number>();
  for (const [index, { key }] of [...entries, ...relayed].entries()) {
    if (key === undefined) continue;
    const first = firstUse.get(key);
    firstUse.set(key, index);
    if (first === undefined) continue;
    const same = `have the same key${looksLikeSecret(key) ? '' : `, ${key}`}.`;
    const [firstRelayed, secondRelayed] = [first + 1 - entries.length, index + 1 - entries.length];
    if (secondRelayed <= 0) throw inputError(`Entries ${first + 1} and ${index + 1} ${same}`);
    if (firstRelayed > 0) throw inputError(`Relayed entries ${firstRelayed} and ${secondRelayed} ${same}`);
    throw inputError(
      `Entry ${first + 1} and relayed entry ${secondRelayed} ${same} A webhook is either direct or relayed.`,
    );
  }
}

function ownManifest({ webhooks, relayed }: { webhooks: unknown[]; relayed?: unknown[] }): Manifest {
  const manifest = {
    entries: parseItems(ownEntry, webhooks),
    ...(relayed && { relayed: parseItems(relayedEntry, relayed, 'Relayed entry') }),
    notes: [],
  };
  checkKeys(manifest);
  return manifest;
}

/** Reads our own format, a saved `Webhook.GetAll` or `Webhook.Get` reply, or the body of `Webhook.Add`. */
export function parseManifest(text: string): Manifest {
  checkSize(text.length);
  // Version 22 puts raw control characters in its replies. Comments could mislead the repair, and a reply has none.
  const isReply = /"pendingOperations"/.test(text) && !/^\s*\/[/*]|[\s,]\/[/*]/.test(text);
  const json = readJson(isReply ? repairJson(text) : text);
  const version = valueAt(json, 'version');
  const hasRelayed = (valueAt(json, 'relayed') ?? undefined) !== undefined;
  if (version !== undefined && checkVersion(version) === 1 && hasRelayed)
    throw inputError('A file with "relayed" needs "version": 2.');
  if (version !== undefined || hasRelayed) return ownManifest(parseOuter(ownFile, json));
  const items = itemsOf(json);
  return items.some((item) => valueAt(item, 'tablename') !== undefined)
    ? toManifest(parseItems(fileMakerItem, items))
    : ownManifest({ webhooks: items });
}

/** `encoding` is a standard name (see encodings.ts), for a file that is not Unicode. */
export function parseManifestFile(bytes: Uint8Array, encoding?: string): Manifest {
  const decoded = decodeFile(bytes, encoding);
  const manifest = parseManifest(decoded.text);
  return { ...manifest, notes: [...decoded.notes, ...manifest.notes] };
}

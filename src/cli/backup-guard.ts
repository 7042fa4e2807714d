// Keeps an export from overwriting the only copy of some webhooks.
import { readFile, stat } from 'node:fs/promises';
import { checkSize } from '../webhooks/manifest/decode.ts';
import type { Manifest } from '../webhooks/manifest/entry.ts';
import { parseManifestFile } from '../webhooks/manifest/parse.ts';
import { counted } from '../webhooks/text/format.ts';
import { NAME_THE_RELAY } from './relay-option.ts';

/** The keys of what is about to be written. */
interface Exported {
  database: string;
  direct: (string | undefined)[];
  /** Absent if no relay was asked. */
  relayed: string[] | undefined;
}

async function readBackup(path: string): Promise<Manifest | 'unreadable' | undefined> {
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile() || file.size === 0) return undefined;
  try {
    checkSize(file.size);
    return parseManifestFile(await readFile(path));
  } catch {
    return 'unreadable';
  }
}

/** Why the export must not replace this file: it would empty one of its two lists. A webhook that only changed lists is not lost. */
export async function overwriteProblem(
  path: string,
  { database, direct, relayed }: Exported,
): Promise<string | undefined> {
  const backup = await readBackup(path);
  if (!backup) return undefined;
  const refusal = (lack: string, atStake: string, nextStep: string): string =>
    `${lack}, but ${path} holds ${atStake}, so it was left as it is. ${nextStep} To overwrite it, add --force.`;
  const noDirect = `${database} has no ${relayed?.length ? 'direct ' : ''}webhooks to export`;
  const restore = (holder: string): string => `If the ${holder} lost its webhooks, apply that file.`;
  const keys = [...direct, ...(relayed ?? [])];
  // A file that cannot be read may be a backup too.
  if (backup === 'unreadable')
    return keys.length > 0
      ? undefined
      : refusal(noDirect, 'something that this version cannot read', restore('server'));

  const lost = (entries: readonly { key?: string }[] = []): number =>
    entries.filter(({ key }) => key === undefined || !keys.includes(key)).length;
  const [lostDirect, lostRelayed] = [
    lost(backup.entries),
    relayed ? lost(backup.relayed) : (backup.relayed?.length ?? 0),
  ];
  if (lostRelayed > 0 && !relayed?.length) {
    const atStake = counted(lostRelayed, 'relayed webhook');
    return relayed
      ? refusal('The relay has no webhooks', atStake, restore('relay'))
      : refusal('No relay is given', atStake, NAME_THE_RELAY);
  }
  if (lostDirect > 0 && direct.length === 0)
    return refusal(noDirect, counted(lostDirect, 'webhook'), restore('server'));
  return undefined;
}

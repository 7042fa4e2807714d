import type { Command } from 'commander';
import type { Client } from '../filemaker/client.ts';
import { FileMakerError } from '../filemaker/errors.ts';
import { expectEntries } from '../webhooks/expected/expect-entries.ts';
import { expectRelayed } from '../webhooks/expected/expect-relayed.ts';
import { DEFAULT_STALL_AFTER } from '../webhooks/health/movement.ts';
import type { RelayExpectation } from '../webhooks/health/relay-report.ts';
import type { CheckOptions } from '../webhooks/health/status.ts';
import { parseManifestFile } from '../webhooks/manifest/parse.ts';
import { describeFailure, fileFault } from './failure.ts';
import { encodingOption, placeholderValues, readManifestBytes } from './manifest-file.ts';
import { parsedOption } from './options.ts';
import { warn } from './terminal.ts';

interface HealthFlags {
  all?: boolean;
  stallAfter: number;
  maxQueued?: number;
  expect?: string;
  encoding?: string;
}

export interface HealthOptions extends CheckOptions {
  stallAfter: number;
  /** Present if the expected file has relayed entries. */
  expectedRelayed?: RelayExpectation;
}

/** The longest wait that a timer can hold. */
const MOST_SECONDS = 2_000_000;

export function parseSeconds(text: string): number {
  const seconds = /^\d*\.?\d+$/.test(text) ? Number(text) : 0;
  if (seconds > 0 && seconds <= MOST_SECONDS) return seconds;
  throw new Error('Give a number of seconds above 0, such as 60.');
}

function parseCount(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new Error('Give a whole number, 0 or more.');
}

/** The flags that `status` and `watch` share. */
export function addHealthOptions(command: Command): Command {
  const stallAfter = parsedOption('--stall-after <seconds>', 'how long a queue may stand still', parseSeconds);
  return command
    .option('--all', 'check every database, even if FM_DATABASE is set')
    .option('--expect <file>', 'a file of webhooks that must be there, matched as apply does')
    .addOption(encodingOption())
    .addOption(stallAfter.default(DEFAULT_STALL_AFTER))
    .addOption(parsedOption('--max-queued <n>', "the most entries that one webhook's queue may hold", parseCount));
}

async function readExpected(
  file: string,
  command: Command,
  client: Client,
): Promise<Pick<HealthOptions, 'expected' | 'expectedRelayed'>> {
  try {
    const manifest = parseManifestFile(await readManifestBytes(file), command.opts<HealthFlags>().encoding);
    const { entries, relayed = [], notes } = manifest;
    warn(notes);
    const values = placeholderValues(manifest);
    const expectedRelayed = relayed.length > 0 ? expectRelayed(client, relayed, values) : undefined;
    return { expected: expectEntries(entries, values), expectedRelayed };
  } catch (error) {
    const cause = error instanceof FileMakerError ? describeFailure(error) : fileFault(error);
    return command.error(`--expect: Cannot read ${file}: ${cause}`);
  }
}

/** The second argument is what `connectionOf` gave. A bad flag or file is a usage error. */
export async function healthOptionsOf(
  command: Command,
  { client, database }: { client: Client; database: string | undefined },
): Promise<HealthOptions> {
  const { all, stallAfter, maxQueued, expect } = command.opts<HealthFlags>();
  if (all && command.getOptionValueSource('database') === 'cli') command.error('Give --all or --database, not both.');
  const expected = expect === undefined ? undefined : await readExpected(expect, command, client);
  return { database: all ? undefined : database, stallAfter, maxQueued, ...expected };
}

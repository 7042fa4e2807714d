import { createReadStream } from 'node:fs';
import type { Option } from 'commander';
import { MAX_BYTES } from '../webhooks/manifest/decode.ts';
import { parseEncoding } from '../webhooks/manifest/encodings.ts';
import { allPlaceholdersOf, type Manifest } from '../webhooks/manifest/entry.ts';
import { parsedOption } from './options.ts';

/** Reads a file of webhooks, or standard input for `-`. It stops just past the size limit, since a pipe has no size. */
export async function readManifestBytes(file: string): Promise<Uint8Array> {
  const stream: AsyncIterable<Uint8Array> = file === '-' ? process.stdin : createReadStream(file);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_BYTES) break;
  }
  return Buffer.concat(chunks);
}

/** The environment's values for the file's placeholders, and no others. */
export function placeholderValues(manifest: Manifest): Map<string, string> {
  const names = allPlaceholdersOf(manifest).filter((name) => Object.hasOwn(process.env, name));
  return new Map(names.map((name) => [name, process.env[name] ?? '']));
}

export function encodingOption(): Option {
  const description = 'the encoding of a file of webhooks that is not Unicode, such as macintosh or shift_jis';
  return parsedOption('--encoding <name>', description, parseEncoding);
}

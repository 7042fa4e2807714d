// The one reader of settings files: `.env` for `npm start`, and `--settings FILE` for the command. Node's `parseEnv`
// does not fit: it cuts a password at a #, turns the \n of "C:\new" into a line break, and skips a bad line in silence.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

export interface SettingsFile {
  values: Record<string, string>;
  /** The lines that were left out, and why. None is quoted, because it may hold a secret. */
  problems: string[];
}

/** Relative to the file, so that it means the same from any working folder. */
const PATH_SETTINGS = new Set(['FM_CA', 'FM_SANDBOX_DATA']);

/** `NAME=value`, also as a shell, cmd or PowerShell would set it. A quoted value may span lines. */
const ASSIGNMENT =
  /[^\S\n]*(?:export +|set +|\$env:)?([\w.-]+)[^\S\n]*=(?:[^\S\n]*(?:'([^']*)'|"((?:[^"\\]|\\"(?=[^\n]*")|\\)*?)"|[“‘]([^\n]*)[”’])[^\S\n]*(?:#.*)?|(.*))(?:\n|$)/iy;

/** PowerShell's `>` writes UTF-16, and its `>>` appends UTF-16 even to a UTF-8 file. */
function decode(bytes: Buffer): string {
  const firstZero = bytes.indexOf(0);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || firstZero === 0) return new TextDecoder('utf-16be').decode(bytes);
  if (firstZero === -1) return new TextDecoder().decode(bytes);
  const before = new TextDecoder().decode(bytes.subarray(0, firstZero - 1)).replace(/\ufffd\ufffd$/, '');
  return `${before}${/(?:^|\n)$/.test(before) ? '' : '\n'}${new TextDecoder('utf-16le').decode(bytes.subarray(firstZero - 1))}`;
}

/** Fills in `${NAME}`, `${NAME:-default}` and `$NAME`. A `$word` that names no setting stays, as in a password. */
function expand(value: string, lookUp: (name: string) => string | undefined): string {
  return value.replace(
    /\\\$|\$\{(\w+)(?::?-([^}]*))?\}|\$([A-Z_][A-Z\d_]*)\b/g,
    (written, braced?: string, fallback?: string, bare?: string) => {
      if (braced !== undefined) return lookUp(braced) || (fallback ?? '');
      return bare === undefined ? '$' : (lookUp(bare) ?? written);
    },
  );
}

export function readSettingsFile(file: string, env: NodeJS.ProcessEnv = process.env): SettingsFile {
  const text = decode(readFileSync(file)).replace(/\r\n?/g, '\n');
  const values: Record<string, string> = {};
  const problems: string[] = [];
  for (let offset = 0; offset < text.length;) {
    const start = offset;
    const place = (): string => `${file}, line ${text.slice(0, start).split('\n').length}`;
    ASSIGNMENT.lastIndex = start;
    const [, name, single, double, curly, bare] = ASSIGNMENT.exec(text) ?? [];
    offset = name === undefined ? text.indexOf('\n', start) + 1 || text.length : ASSIGNMENT.lastIndex;
    if (name === undefined) {
      if (!/^\s*(?:#|$)/.test(text.slice(start, offset))) problems.push(`${place()} is not of the form NAME=value.`);
      continue;
    }
    const written = double?.replaceAll('\\"', '"') ?? curly ?? bare?.replace(/\s#.*/, '').trim() ?? '';
    const value = single ?? expand(written, (other) => env[other] ?? values[other]);
    if (value.includes('\ufffd')) problems.push(`${place()}: ${name} is in an old encoding. Save the file as UTF-8.`);
    else values[name] = PATH_SETTINGS.has(name) && value !== '' ? resolve(dirname(file), value) : value;
  }
  return { values, problems };
}

import { inputError } from './errors.ts';

export interface ServerAddress {
  /** `host` or `host:port`; always reached over HTTPS. */
  host: string;
  /** The file that a pasted OData URL names, without `.fmp12`. */
  database?: string;
  otto: boolean;
}

/** Reads a server as people give it: a name, a name with a port, or any OData URL. */
export function parseServerAddress(text: string): ServerAddress {
  const typed = text.trim();
  if (typed === '') throw inputError('Enter the server’s address, such as fms.example.com.');
  const scheme = /^([a-z][a-z\d+.-]*):\/\//i.exec(typed)?.[1]?.toLowerCase();
  if (scheme !== undefined && scheme !== 'https') {
    throw inputError(`FileMaker’s OData API is served over https only, not ${scheme}.`);
  }
  const absolute = scheme ? typed : `https://${typed}`;
  const url = URL.canParse(absolute) ? new URL(absolute) : undefined;
  // The text is not repeated in these messages: it may hold a password.
  if (url && (url.username !== '' || url.password !== '')) {
    throw inputError('Leave the account and password out of the server’s address.');
  }
  if (!url || !/^(?:[\w.-]+|\[[\da-f:.]+\])$/.test(url.hostname)) {
    throw inputError('That is not a server address. Use a name such as fms.example.com, with a port if it needs one.');
  }
  const [, otto, file] = /^(\/otto)?\/fmi\/odata\/v4(?:\/([^/$]+))?/i.exec(url.pathname) ?? [];
  return {
    host: url.host,
    otto: otto !== undefined,
    ...(file !== undefined && { database: withoutSuffix(decodeLeniently(file)) }),
  };
}

export function withoutSuffix(file: string): string {
  return file.replace(/\.fmp12$/i, '');
}

/** Text that is not valid percent-encoding was never encoded, and stays as it is. */
export function decodeLeniently(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

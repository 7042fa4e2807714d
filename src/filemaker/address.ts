import { inputError } from './errors.ts';

export interface ServerAddress {
  /** `host` or `host:port`; always reached over HTTPS. */
  host: string;
  /** The file that the address names, without `.fmp12`. */
  database?: string;
  otto: boolean;
}

/** Where the URLs of OData, the Data API, WebDirect and the XML API name the file. */
const FILE_IN_URL = [
  /^(?:\/otto)?\/fmi\/odata\/v4\/([^/$?#]+)/i,
  /^(?:\/otto)?\/fmi\/data\/v\w+\/databases\/([^/?#]+)/i,
  /^\/fmi\/webd(?:\/|\/?(?:\?[^#]*)?#)([^/?#]+)/i,
  /^\/fmi\/xml\/.*[?&]-db=([^&#]+)/i,
];

// No message here repeats the address, because it may hold a password.
function parseHttpsUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && (url.username !== '' || url.password !== '')) {
    throw inputError('Leave the account and password out of the server’s address.');
  }
  if (!url || !/^(?:[\w.-]+|\[[\da-f:.]+\])$/.test(url.hostname)) {
    throw inputError('That is not a server address. Use a name such as fms.example.com, with a port if it needs one.');
  }
  return url;
}

/** A port in such an address is that of FileMaker Pro's or ODBC's protocol, not of HTTPS, so it is dropped. */
function fromFileMakerPath(authority: string, file: string | undefined): ServerAddress {
  const { hostname } = parseHttpsUrl(`https://${authority}`);
  return { host: hostname, otto: false, ...(file && { database: withoutSuffix(file) }) };
}

function fromWebAddress(text: string): ServerAddress {
  const [, scheme = 'https', rest = text] = /^(?:([a-z][a-z\d+.-]*):\/+)?(.*)$/is.exec(text) ?? [];
  // On the server's own machine, the Admin Console has a port of its own, which serves no OData.
  const [, consoleHost] = /^([^/]+):1600[01]\/admin-console/i.exec(rest) ?? [];
  if (consoleHost === undefined && scheme.toLowerCase() !== 'https') {
    throw inputError(`FileMaker’s OData API is served over https only, not ${scheme.toLowerCase()}.`);
  }
  const { host, pathname, search, hash } = parseHttpsUrl(`https://${consoleHost ?? rest}`);
  const file = FILE_IN_URL.map((pattern) => pattern.exec(pathname + search + hash)?.[1]).find(Boolean);
  return {
    host,
    otto: /^\/otto\/fmi\//i.test(pathname),
    ...(file !== undefined && { database: withoutSuffix(decodeLeniently(file)) }),
  };
}

/** Reads a server as people give it: a name, perhaps with a port, or any address that FileMaker shows for a hosted file. */
export function parseServerAddress(text: string): ServerAddress {
  const typed = text.trim().replace(/^["'“‘<](.*)["'”’>]$/s, '$1');
  if (typed === '') throw inputError('Enter the server’s address, such as fms.example.com.');

  // An external data source lists several paths. A network path is not percent-encoded, and may name folders.
  const [, netHost, netPath] = /(?:^|\s)fmnet:\/*([^/\s]*)(.*?)(?=\s+(?:file\w*|fmnet):|\s*$)/im.exec(typed) ?? [];
  if (netHost !== undefined) return fromFileMakerPath(netHost, netPath?.split('/').findLast(Boolean));

  if (/^(?:file(?:mac|win|linux)?:\D|fmp\d*:\/+[$~](?:\/|$))/i.test(typed)) {
    throw inputError('That is the path of a local file, and names no server. Use one that starts with fmnet:/.');
  }
  const [, linkHost, linkFile = ''] = /^(?:fmp\d*|jdbc:filemaker):\/+([^/]*)\/?([^?#]*)/i.exec(typed) ?? [];
  if (linkHost !== undefined)
    return fromFileMakerPath(linkHost, decodeLeniently(linkFile).split('/').findLast(Boolean));

  // The title of a hosted file's window, such as "Shop (fms.example.com)".
  const [, titleFile, titleHost] = /^([^/:]+) \(([\w-]+(?:\.[\w-]+)*)\)$/.exec(typed) ?? [];
  return titleHost === undefined ? fromWebAddress(typed) : fromFileMakerPath(titleHost, titleFile);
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

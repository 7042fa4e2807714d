// Parsers for what people type, shared by Vite's environment variables and the command's flags.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { parseServerAddress } from '../filemaker/address.ts';

export function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new Error('A port is a number from 0 to 65535.');
  return Number(text);
}

/** An address to listen on. An empty one is refused, because Node takes it to mean every address. */
export function parseHost(text: string): string {
  const host = text.replace(/^\[(.*)\]$/, '$1');
  if (isIP(host) || /^[\w.-]+$/.test(host)) return host;
  throw new Error('Give an IP address or a name of this machine, without scheme or port.');
}

/** Gives `host[:port]`. */
export function parseServer(text: string): string {
  return parseServerAddress(text).host;
}

/** Reads trusted certificates as PEM. Node ignores a file that it cannot parse, and would blame the server instead. */
export function readCertificates(file: string): string {
  let content: Buffer;
  try {
    content = readFileSync(file);
  } catch (error) {
    throw new Error(`Cannot read the certificate file: ${error instanceof Error ? error.message : file}`);
  }
  try {
    // PEM is ASCII, so dropping the zero bytes reads the UTF-16 that PowerShell writes.
    const blocks = content
      .toString()
      .replaceAll('\0', '')
      .match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
    return (blocks ?? [content]).map((block) => new X509Certificate(block).toString()).join('');
  } catch {
    throw new Error(`${file} holds no certificate in PEM or DER form.`);
  }
}

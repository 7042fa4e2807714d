// OttoFMS's receiver stores any JSON in a file and runs that file's OttoReceiver script.
import { withoutSuffix } from '../../filemaker/address.ts';

export interface OttoReceiver {
  /** `host[:port]`, or any address on that server. */
  server: string;
  file: string;
  channel: string;
  key: string;
}

function hostOf(server: string): string | undefined {
  const address = server.trim().replace(/^(?:[a-z]+:\/\/)?/i, 'https://');
  return !/\s/.test(address) && URL.canParse(address) ? new URL(address).host : undefined;
}

/** A pasted key may come with its scheme. */
const bareKey = (key: string): string => key.trim().replace(/^Bearer\s+/i, '');
const bareFile = (file: string): string => withoutSuffix(file.trim());

export function ottoProblems({ server, file, channel, key }: OttoReceiver): Partial<OttoReceiver> {
  return {
    ...(!hostOf(server) && { server: 'Give the name of the server that runs OttoFMS, such as fms.example.com.' }),
    ...(bareFile(file) === '' && { file: 'Name the file that holds the OttoReceiver script.' }),
    ...(/^\.*$/.test(channel.trim()) && { channel: 'Name a channel, such as orders.' }),
    ...(!/^[!-~]+$/.test(bareKey(key)) && { key: 'Paste a Data API key from the OttoFMS console. It has no spaces.' }),
  };
}

/** The key goes in a header, since a URL ends up in logs. */
export function ottoRequest({ server, file, channel, key }: OttoReceiver): { url: string; authorization: string } {
  const path = [`${bareFile(file)}.fmp12`, channel.trim()].map(encodeURIComponent).join('/');
  return { url: `https://${hostOf(server)}/otto/receiver/${path}`, authorization: `Bearer ${bareKey(key)}` };
}

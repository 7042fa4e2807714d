import { Option, type Command } from 'commander';
import { parseServerAddress, type ServerAddress } from '../filemaker/address.ts';
import { Client, type Database } from '../filemaker/client.ts';
import type { Credentials } from '../filemaker/credentials.ts';
import { parseMetadataStream } from '../filemaker/metadata/parse.ts';
import type { Connection } from '../filemaker/transport.ts';
import { findDatabase } from '../webhooks/health/status.ts';
import { httpsFetch } from '../node/https-fetch.ts';
import { caOption, parsedOption } from './options.ts';

interface ConnectionOptions {
  server?: ServerAddress | '';
  database?: string;
  username?: string;
  password?: string;
  ottoKey?: string;
  clarisToken?: string;
  ca?: string;
}

export function addConnectionOptions(command: Command): Command {
  const server = parsedOption('--server <url>', 'the FileMaker Server', (text) => text && parseServerAddress(text));
  return command
    .addOption(server.env('FM_SERVER'))
    .addOption(new Option('--database <name>', 'the file, with or without .fmp12').env('FM_DATABASE'))
    .addOption(new Option('--username <account>', 'an account of the file').env('FM_USERNAME'))
    .addOption(new Option('--password <password>', 'its password; others can see a flag').env('FM_PASSWORD'))
    .addOption(new Option('--otto-key <key>', 'an OttoFMS key, in place of an account').env('OTTO_API_KEY'))
    .addOption(new Option('--claris-token <token>', 'a Claris ID token, for FileMaker Cloud').env('FM_CLARIS_TOKEN'))
    .addOption(caOption());
}

/** A login given by flag outranks one in the environment. Among equals, the key comes first, then the token. */
export function credentialsOf(command: Command): Credentials {
  const { username, password = '', ottoKey, clarisToken } = command.opts<ConnectionOptions>();
  const logins: [option: string, login: Credentials | '' | undefined][] = [
    ['ottoKey', ottoKey && { mode: 'otto', key: ottoKey }],
    ['clarisToken', clarisToken && { mode: 'claris', token: clarisToken }],
    ['username', username && { mode: 'account', account: username, password }],
  ];
  const given = logins.flatMap(([option, login]) => (login ? [{ option, login }] : []));
  const chosen = given.find(({ option }) => command.getOptionValueSource(option) === 'cli') ?? given[0];
  return chosen?.login ?? command.error('No login is given. Set FM_USERNAME and FM_PASSWORD, or OTTO_API_KEY.');
}

export function clientFor(
  host: string,
  credentials: Credentials,
  ca?: string,
  onRequest?: Connection['onRequest'],
): Client {
  return new Client(
    { origin: `https://${host}`, credentials: () => credentials, fetch: httpsFetch(ca), onRequest },
    parseMetadataStream,
  );
}

/** What is missing from the command line is a usage error. Nothing is sent yet. */
export function connectionOf(
  command: Command,
  onRequest?: Connection['onRequest'],
): { client: Client; host: string; database: string | undefined } {
  const { server, database, ca } = command.opts<ConnectionOptions>();
  if (!server) return command.error('No server is given. Use --server or set FM_SERVER.');
  const client = clientFor(server.host, credentialsOf(command), ca, onRequest);
  const fromFlag = (option: string): boolean => command.getOptionValueSource(option) === 'cli';
  const isUrlFirst = fromFlag('server') && !fromFlag('database');
  return { client, host: server.host, database: (isUrlFirst && server.database) || database || server.database };
}

/** For a command that works on one file. */
export function targetOf(
  command: Command,
  onRequest?: Connection['onRequest'],
): { host: string; open: () => Promise<Database> } {
  const { client, host, database } = connectionOf(command, onRequest);
  if (!database) return command.error('No database is given. Use --database or set FM_DATABASE.');
  return { host, open: async () => client.database(await findDatabase(client, database)) };
}

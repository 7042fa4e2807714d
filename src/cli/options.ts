import { CommanderError, Option } from 'commander';
import { parseHost, parsePort, parseServer, readCertificates } from '../server/settings.ts';

/** An option whose bad value is a usage error. Commander's own would echo the value, and a URL can hold a password. */
export function parsedOption(flags: string, description: string, parse: (text: string) => unknown): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => {
    try {
      return parse(text);
    } catch (error) {
      const name = option.envVar && process.env[option.envVar] === text ? option.envVar : option.long;
      const cause = error instanceof Error ? error.message : String(error);
      throw new CommanderError(2, 'commander.badValue', `${name}: ${cause}`);
    }
  });
}

/** Gives `host[:port]`, or `''` for an empty value, which counts as none. */
export function serverOption(description: string): Option {
  return parsedOption('--server <url>', description, (text) => text && parseServer(text)).env('FM_SERVER');
}

/** Gives the certificates in PEM form. */
export function caOption(): Option {
  return parsedOption('--ca <file>', "check the server's certificate against this file", readCertificates);
}

export function portOption(fallback: number): Option {
  return parsedOption('--port <n>', 'the port to listen on; 0 picks a free one', parsePort).default(fallback);
}

export function inboxHostOption(): Option {
  return parsedOption('--inbox-host <address>', 'an address where FileMaker can reach the inbox', parseHost);
}

export function inboxPortOption(): Option {
  return parsedOption('--inbox-port <n>', "the inbox's port (default: a free one)", parsePort);
}

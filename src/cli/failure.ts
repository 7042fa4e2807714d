import { CommanderError } from 'commander';
import { FileMakerError } from '../filemaker/errors.ts';
import { NAGIOS_CODES, nagiosLine } from './nagios-line.ts';
import { print, warn } from './terminal.ts';

export function describeFailure(failure: {
  message: string;
  advice: string;
  detail: string | null | undefined;
}): string {
  return [failure.message, failure.advice, failure.detail && `(${failure.detail})`].filter(Boolean).join(' ');
}

/** Node's words for a file that cannot be used, without the call and the path that it adds. */
export function fileFault(error: unknown): string {
  return `${(error instanceof Error ? error.message : String(error)).replace(/^E[A-Z]+: ([^,]*),.*/s, '$1')}.`;
}

function describe(error: unknown): string {
  if (error instanceof FileMakerError) return describeFailure(error);
  // The value of a misspelt --password=… must not be repeated.
  if (error instanceof CommanderError) return error.message.replace(/(unknown option '[^=\n]*)=.*'/s, "$1'");
  return error instanceof Error ? error.message : String(error);
}

/**
 * Prints a failure as one line, and gives the exit code: 2 for a mistake in the command line, 1 for anything else.
 * A command that needs another code calls `command.error(message, { exitCode, code: 'fm-webhooks' })`.
 */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  const message = describe(error);
  // Nagios reads only standard output, and would take our 2 for CRITICAL.
  if (process.argv.includes('--nagios')) {
    print([nagiosLine('UNKNOWN', message.replace(/^error: /, ''))]);
    return NAGIOS_CODES.UNKNOWN;
  }
  // Commander has printed the help by now.
  if (message !== '(outputHelp)') warn([`fm-webhooks: ${message.replace(/^error: /, '')}`]);
  if (!(error instanceof CommanderError)) return 1;
  return error.code.startsWith('commander.') ? 2 : error.exitCode;
}

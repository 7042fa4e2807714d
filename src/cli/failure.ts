import { CommanderError } from 'commander';
import { FileMakerError } from '../filemaker/errors.ts';

function describe(error: unknown): string {
  if (!(error instanceof FileMakerError)) return error instanceof Error ? error.message : String(error);
  return [error.message, error.advice, error.detail && `(${error.detail})`].filter(Boolean).join(' ');
}

/**
 * Prints a failure as one line, and gives the exit code: 2 for a mistake in the command line, 1 for anything else.
 * A command that needs another code calls `command.error(message, { exitCode, code: 'fm-webhooks' })`.
 */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError && error.exitCode === 0) return 0;
  const message = describe(error);
  // Commander has printed the help by now. Control characters go, so that a server's words cannot steer the terminal.
  if (message !== '(outputHelp)') {
    console.error(`fm-webhooks: ${message.replace(/^error: /, '').replace(/\s*\p{Cc}+\s*/gu, ' ')}`);
  }
  if (!(error instanceof CommanderError)) return 1;
  return error.code.startsWith('commander.') ? 2 : error.exitCode;
}

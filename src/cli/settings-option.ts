import type { Command } from 'commander';
import { readSettingsFile, type SettingsFile } from '../server/settings-file.ts';
import { fileFault } from './failure.ts';
import { parsedOption } from './options.ts';

/**
 * Settings of `npm start` that stand for a flag. They count only with `--settings`, so that a variable which is meant
 * for `npm start` does not change a script that runs the command.
 */
const START_SETTINGS = [
  { name: 'FM_CA', flag: '--ca' },
  { name: 'FM_INBOX_HOST', flag: '--inbox-host' },
  { name: 'FM_INBOX_PORT', flag: '--inbox-port' },
  { name: 'FM_SANDBOX_DATA', flag: '--data', onlyOf: 'sandbox' },
  { name: 'FM_SANDBOX_PROFILE', flag: '--profile', onlyOf: 'sandbox' },
];

function bindStartSettings(command: Command): void {
  for (const { name, flag, onlyOf = command.name() } of START_SETTINGS) {
    const option = command.options.find(({ long, envVar }) => long === flag && envVar === undefined);
    if (!option || !process.env[name] || onlyOf !== command.name()) continue;
    option.env(name);
    // Commander listens for the variable only if the option had one when it was added.
    command.on(`optionEnv:${option.name()}`, (text: string) =>
      command.setOptionValueWithSource(
        option.attributeName(),
        option.parseArg?.<unknown>(text, undefined) ?? text,
        'env',
      ),
    );
  }
  command.commands.forEach(bindStartSettings);
}

function read(file: string): SettingsFile {
  try {
    return readSettingsFile(file);
  } catch (error) {
    throw new Error(`Cannot read ${file}: ${fileFault(error)}`);
  }
}

/**
 * Gives every command `--settings FILE`. Commander reads the program's options, wherever they stand, before it reads a
 * command's, so the file reaches the environment in time. Call this before adding commands, which copy the help settings.
 */
export function addSettingsOption(program: Command): void {
  const load = (file: string): string => {
    const { values, problems } = read(file);
    if (problems.length > 0) throw new Error(problems[0]);
    for (const [name, value] of Object.entries(values)) process.env[name] ??= value;
    bindStartSettings(program);
    return file;
  };
  program
    .configureHelp({ showGlobalOptions: true })
    .addOption(
      parsedOption('--settings <file>', 'read variables such as FM_SERVER from this file of NAME=value lines', load),
    );
}

#!/usr/bin/env node
import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { addApplyCommand } from './apply.ts';
import { addExportCommand } from './export.ts';
import { reportFailure } from './failure.ts';
import { addMirrorCommand } from './mirror.ts';
import { addRelayCommand } from './relay.ts';
import { addResendCommand } from './resend.ts';
import { addProbeCommand } from './probe.ts';
import { addSandboxCommand } from './sandbox.ts';
import { addServeCommand } from './serve.ts';
import { addSettingsOption } from './settings-option.ts';
import { addStatusCommand } from './status.ts';
import { addWatchCommand } from './watch.ts';

const program = new Command('fm-webhooks')
  .description(manifest.description)
  .version(manifest.version)
  .configureOutput({ outputError: () => {} })
  .exitOverride();

addSettingsOption(program);
addServeCommand(program);
addSandboxCommand(program);
addExportCommand(program);
addApplyCommand(program);
addResendCommand(program);
addStatusCommand(program);
addProbeCommand(program);
addWatchCommand(program);
addRelayCommand(program);
addMirrorCommand(program);

await program.parseAsync().catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});

import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { root } from '../../.ci/commands.mjs';

/** Starts a program in a process group of its own, without the `FM_*` settings of whoever runs the tests. */
export function startProcess(program: string, parameters: string[], { env, ...options }: SpawnOptions = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(FM_|OTTO_|FORCE_COLOR)/.test(name));
  const child = spawn(program, parameters, {
    cwd: root,
    ...options,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  let running = true;
  const finished = once(child, 'close')
    .then(([code]) => ({ code, ...output }))
    .finally(() => (running = false));

  return {
    pid: child.pid,
    finished,
    /** Waits for the output to match, and gives the first group. */
    async printed(pattern: RegExp) {
      for (; ; await setTimeout(25)) {
        const match = pattern.exec(stripVTControlCharacters(output.stdout));
        if (match) return match[1] ?? match[0];
        if (!running)
          throw new Error(`${program} ended without printing ${pattern}:\n${output.stdout}${output.stderr}`);
      }
    },
    /** As Ctrl-C does, this signals the whole group. */
    interrupt(signal: NodeJS.Signals = 'SIGINT') {
      if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid, signal);
      return finished;
    },
  };
}

/** Starts `fm-webhooks` from the bundle that bundle-command.ts built for this run. */
export function startCommand(parameters: string[], options?: SpawnOptions) {
  const main = process.env.TESTED_COMMAND;
  if (!main) throw new Error('The command is not built: bundle-command.ts must be part of the global setup.');
  return startProcess(process.execPath, [main, ...parameters], options);
}

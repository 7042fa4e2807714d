import { Option, type Command } from 'commander';
import type { Client } from '../filemaker/client.ts';
import { parseHost, parsePort } from '../server/settings.ts';
import { messageOf, type Target } from '../watch/alerts/alert.ts';
import { distinctTargets, parseHttpUrl, parseTargets } from '../watch/alerts/targets.ts';
import { testAlert, timeText } from '../watch/messages.ts';
import type { Source } from '../watch/source.ts';
import { startWatcher, type RunningWatcher } from '../watch/start.ts';
import { addHealthOptions, healthOptionsOf, parseSeconds, type HealthOptions } from './health-options.ts';
import { parsedOption } from './options.ts';
import { print, warn } from './terminal.ts';

interface WatchFlags {
  every: number;
  alert?: string[];
  testAlert?: boolean;
  state?: string;
  heartbeat?: URL | '';
  metricsPort?: number;
  metricsHost: string;
  username?: string;
  password?: string;
  ottoKey?: string;
  clarisToken?: string;
}

/** The watcher's flags, with those of the health check, for `watch` and for any command that embeds a watcher. */
export function addWatchOptions(command: Command): Command {
  const every = parsedOption('--every <seconds>', 'the time from one round to the next', parseSeconds);
  const alert = new Option('--alert <target>', 'a Slack, Teams, Discord, smtp:// or other URL to alert; repeatable');
  const parseHeartbeat = (text: string): URL | '' => text.trim() && parseHttpUrl(text.trim());
  return addHealthOptions(command)
    .addOption(every.default(30))
    .addOption(alert.env('FM_ALERT').argParser((text, earlier?: string[]) => [...(earlier ?? []), text]))
    .option('--test-alert', 'send a test alert to each target, and exit')
    .option('--state <file>', 'keep what the watcher knows in this file, across restarts')
    .addOption(parsedOption('--heartbeat <url>', 'a URL to call after each round', parseHeartbeat).env('FM_HEARTBEAT'))
    .addOption(parsedOption('--metrics-port <n>', 'serve Prometheus metrics on this port', parsePort))
    .addOption(
      parsedOption('--metrics-host <address>', 'the address to serve them on', parseHost).default('127.0.0.1'),
    );
}

function targetsOf(command: Command): Target[] {
  const { alert = [] } = command.opts<WatchFlags>();
  const isFromFlag = command.getOptionValueSource('alert') === 'cli';
  // An unset variable in a script would otherwise mean that nobody is told.
  if (isFromFlag && alert.some((text) => text.trim() === '')) command.error('--alert: The target is empty.');
  try {
    return distinctTargets(alert.flatMap(parseTargets));
  } catch (error) {
    return command.error(`${isFromFlag ? '--alert' : 'FM_ALERT'}: ${messageOf(error)}`);
  }
}

/** Carries out `--test-alert`, and resolves to whether it was given. If so, the command has nothing more to do. */
export async function ranTestAlert(command: Command): Promise<boolean> {
  if (!command.opts<WatchFlags>().testAlert) return false;
  const targets = targetsOf(command);
  if (targets.length === 0) command.error('--test-alert needs a target. Use --alert or set FM_ALERT.');
  await Promise.all(
    targets.map(async ({ label, send }) => {
      try {
        await send(testAlert(), new AbortController().signal);
        print([`Sent a test alert to ${label}.`]);
      } catch (error) {
        warn([`Could not alert ${label}: ${messageOf(error)}`]);
        process.exitCode = 1;
      }
    }),
  );
  return true;
}

/** A gateway's error page may quote the Authorization header, which holds the password in base64. */
function loginSecrets({ username, password, ottoKey, clarisToken }: Partial<WatchFlags>): string[] {
  const basic = (['utf8', 'latin1'] as const).map(
    (charset) => password && Buffer.from(`${username}:${password}`, charset).toString('base64'),
  );
  return [password, ...basic, ottoKey, clarisToken].flatMap((secret) => secret || []);
}

/** Starts a watcher as the flags of `addWatchOptions` say. `connection` is what `connectionOf` gives. */
export async function startWatching(
  command: Command,
  connection: { client: Client; host: string; database: string | undefined },
  sourceFor?: (health: HealthOptions) => Source,
): Promise<RunningWatcher> {
  const { every, state, heartbeat, metricsPort, metricsHost, ...flags } = command.opts<WatchFlags>();
  const targets = targetsOf(command);
  if (state === '') command.error('--state: The name of the file is empty.');
  const health = await healthOptionsOf(command, connection);
  if (health.expectedRelayed && !sourceFor)
    warn(['--expect: The file’s relayed webhooks are not watched here. Give the file to fm-webhooks relay --expect.']);
  const watcher = await startWatcher({
    client: connection.client,
    server: connection.host,
    health,
    everyMs: every * 1000,
    targets,
    statePath: state,
    heartbeat: heartbeat || undefined,
    metrics: metricsPort === undefined ? undefined : { host: metricsHost, port: metricsPort },
    source: sourceFor?.(health),
    secrets: loginSecrets(flags),
    print: (line) => print([`${timeText(Date.now())} ${line}`]),
    warn: (line) => warn([`${timeText(Date.now())} ${line}`]),
  });
  print([`Watching ${health.database ?? 'every database'} on ${connection.host}, every ${every} s.`]);
  if (targets.length > 0) print([`Alerts go to: ${targets.map(({ label }) => label).join(', ')}`]);
  else warn(['No --alert is given, so problems are only printed here.']);
  if (watcher.metricsUrl) print([`Metrics: ${watcher.metricsUrl}`]);
  return watcher;
}

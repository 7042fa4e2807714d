import type { Client, Database } from '../../filemaker/client.ts';
import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import { listedName } from '../../filemaker/sign-in.ts';
import type { Webhook } from '../../filemaker/webhook.ts';
import { counted } from '../text/format.ts';
import { lookClosely } from './close-look.ts';
import { goneFinding, judgeFile, type FileJudgement, type FileOptions } from './file-status.ts';
import { LoginPause } from './login-pause.ts';
import { emptyMemory, type Memory, type SeenFile } from './memory.ts';
import { failureFinding, failureOf, findingId, worstVerdict, type Finding, type StatusReport } from './report.ts';
import { surveyDefinitions } from './survey.ts';
import { GONE_FOR_MS, type Tracked } from './track.ts';

/** A file that was asked for its webhooks. They are absent if it did not answer. */
export interface ListedFile {
  database: Database;
  webhooks: readonly Webhook[] | undefined;
}

/** Compares files with a file of webhooks. `expectEntries` makes one. */
export type Expectation = (files: readonly ListedFile[]) => Promise<{ findings: Finding[]; matched: Set<Webhook> }>;

export interface CheckOptions extends Partial<FileOptions> {
  /** Without it, every file that the server lists. */
  database?: string;
  expected?: Expectation;
  /** From the last check. Without it, no queue can be known to be stalled, and nothing to be gone. */
  memory?: Memory;
  /** Seconds for which a refused login is not tried again. */
  retryLoginAfter?: number;
}

export interface Check {
  report: StatusReport;
  memory: Memory;
  /** Ids of findings that end because what is gone was forgotten, not because it came back. */
  forgotten: string[];
}

type FileCheck = ListedFile & Tracked & FileJudgement;
type Settled = CheckOptions & FileOptions & { memory: Memory; logins: LoginPause };

/** The name as the server lists it. One that it does not list is tried all the same, so that the server says why. */
export async function findDatabase(client: Client, wanted: string): Promise<string> {
  return listedName(await client.databaseNames(), wanted) ?? wanted;
}

async function namesToCheck(client: Client, options: Settled): Promise<string[]> {
  const { database, memory, logins, signal } = options;
  const names = await logins.unlessRefused(client, null, () => client.databaseNames(signal));
  const remembered = memory.files.map(({ name }) => name);
  if (database !== undefined) return [listedName([...names, ...remembered], database) ?? database];
  if (names.length > 0) return names;
  throw new FileMakerError('closed', {
    message: 'The server lists no file for this account.',
    advice: 'Check that the files are open, and that the account has the fmodata extended privilege.',
  });
}

async function readFile(database: Database, options: Settled): Promise<FileCheck> {
  const { memory, logins, signal } = options;
  const { name } = database;
  const last = memory.files.find((file) => file.name === name)?.webhooks ?? [];
  try {
    const { list, tracked } = await logins.unlessRefused(database, name, () => lookClosely(database, last, options));
    const survey = await surveyDefinitions(database, list.webhooks, options);
    if (signal?.aborted) throw new FileMakerError('cancelled');
    return {
      database,
      webhooks: list.webhooks,
      ...tracked,
      ...judgeFile(name, list, tracked.present, survey, options),
    };
  } catch (thrown) {
    if (hasKind(thrown, 'cancelled')) throw thrown;
    const error = failureOf(thrown);
    return {
      database,
      webhooks: undefined,
      status: { name, status: 'unknown', processor: null, webhooks: [], warnings: [], error },
      findings: [failureFinding(error, name)],
      present: last,
      gone: [],
    };
  }
}

function fileGoneFinding({ name, webhooks }: SeenFile): Finding {
  const count = webhooks.filter(({ goneSince }) => goneSince === undefined).length;
  return {
    id: findingId('file', name),
    kind: 'file-gone',
    status: 'problem',
    database: name,
    webhook: null,
    cause: `The server no longer lists this file, which had ${counted(count, 'webhook')}.`,
    nextStep: 'Open it in the Admin Console, and check that the account still has the fmodata extended privilege.',
  };
}

/** The files that have dropped out of the server's list. One that had no webhooks is not missed. */
function unlistedFiles(names: readonly string[], { database, memory, now }: Settled): SeenFile[] {
  if (database !== undefined) return [];
  return memory.files
    .filter(({ name, webhooks }) => !names.includes(name) && webhooks.some((seen) => seen.goneSince === undefined))
    .map((file) => ({ ...file, goneSince: file.goneSince ?? now }))
    .filter(({ goneSince }) => now - goneSince < GONE_FOR_MS);
}

function rememberedIds({ files }: Memory): string[] {
  return files.flatMap(({ name, webhooks }) => [
    findingId('file', name),
    ...webhooks.map(({ identity }) => findingId('webhook', name, identity)),
  ]);
}

async function checkServer(client: Client, options: Settled): Promise<Omit<Check, 'forgotten'>> {
  const names = await namesToCheck(client, options);
  const files: FileCheck[] = [];
  for (const name of names) files.push(await readFile(client.database(name), options));
  const unlisted = unlistedFiles(names, options);
  const expected = await options.expected?.(files);
  // A file that is closed or unread may hold an expected webhook, so none can be called missing meanwhile.
  const canTellMissing = expected !== undefined && unlisted.length === 0 && files.every(({ webhooks }) => webhooks);

  const seenFiles = files.map(({ database, webhooks, present, gone }) => ({
    name: database.name,
    webhooks: [
      ...present.map((seen, index) => {
        const webhook = webhooks?.[index];
        return webhook && expected?.matched.has(webhook) ? { ...seen, isExpected: true } : seen;
      }),
      // An expected webhook is reported as missing where that can be told, and otherwise as gone.
      ...gone.filter(({ isExpected }) => !(canTellMissing && isExpected)),
    ],
  }));
  const findings = [
    ...files.flatMap((file) => file.findings),
    ...seenFiles
      .filter((_, index) => files[index]?.webhooks)
      .flatMap(({ name, webhooks }) =>
        webhooks.filter(({ goneSince }) => goneSince !== undefined).map((seen) => goneFinding(name, seen)),
      ),
    ...unlisted.map(fileGoneFinding),
    ...(expected?.findings.filter(({ kind }) => kind !== 'missing' || canTellMissing) ?? []),
  ];
  const databases = files.map(({ status }) => ({
    ...status,
    status: worstVerdict(findings.filter(({ database }) => database === status.name)),
  }));
  return {
    report: { status: worstVerdict(findings), databases, error: null, findings },
    memory: { version: 1, files: [...seenFiles, ...unlisted] },
  };
}

function failedReport(thrown: unknown): StatusReport {
  const error = failureOf(thrown);
  return { status: 'unknown', databases: [], error, findings: [failureFinding(error, null)] };
}

/**
 * One look at a file or a server, to be repeated with the same client and the memory that the last look gave.
 * It never throws: a failure is part of the report, and what could not be read stays in the memory as it was.
 */
export async function checkHealth(client: Client, given: CheckOptions = {}): Promise<Check> {
  const { now = Date.now(), memory = emptyMemory, retryLoginAfter = 300 } = given;
  const logins = new LoginPause(memory.refusedLogins ?? [], now, retryLoginAfter);
  const check = await checkServer(client, { ...given, now, memory, logins }).catch((thrown: unknown) => ({
    report: failedReport(thrown),
    memory,
  }));
  const kept = new Set(rememberedIds(check.memory));
  return {
    report: check.report,
    memory: { ...check.memory, refusedLogins: logins.refused },
    forgotten: rememberedIds(memory).filter((id) => !kept.has(id)),
  };
}

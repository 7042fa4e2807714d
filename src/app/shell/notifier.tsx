import { useQuery } from '@tanstack/react-query';
import { Fragment, useEffect, useState, type ReactNode } from 'react';
import type { Database } from '../../filemaker/client.ts';
import { hasKind } from '../../filemaker/errors.ts';
import { goneFinding, judgeFile } from '../../webhooks/health/file-status.ts';
import { failureFinding, failureOf, findingId } from '../../webhooks/health/report.ts';
import { checkRelay } from '../../webhooks/health/relay-report.ts';
import type { Survey } from '../../webhooks/health/survey.ts';
import type { RelayStatus } from '../../webhooks/relayed/api.ts';
import { Announcer, type Announcement } from '../data/announcer.ts';
import { historyOf } from '../data/history.ts';
import { paths } from '../data/paths.ts';
import { pollStatsOf } from '../data/poll-stats.ts';
import { databaseNamesQuery } from '../data/queries.ts';
import { isRelayRefusal, usePolledRelay } from '../data/relay.ts';
import { useSession } from '../data/session.ts';
import { useHealth } from '../data/use-health.ts';
import { isLoginRefused, usePolledWebhooks } from '../data/use-polled-webhooks.ts';
import { useStore } from '../ui/store.ts';

/** For the files that are not on screen. */
const POLL_MS = 30_000;
const NOTHING_SURVEYED: Survey = { verdicts: new Map(), error: undefined, isSchemaNew: false };

/** A notification replaces the last one with its tag. That also keeps two tabs from saying the same thing twice. */
function show({ event, finding }: Announcement, route: string, named?: string): void {
  const { id, database, webhook, cause, nextStep } = finding;
  const subject = named ?? ([webhook, database].filter(Boolean).join(' in ') || 'FileMaker Server');
  const title = event === 'problem' ? `${subject} needs attention` : `${subject} has recovered`;
  const body = event === 'problem' ? [cause, nextStep].filter(Boolean).join(' ') : undefined;
  try {
    const notification = new Notification(title, { body, tag: `${event} ${id}`, icon: 'icon.svg' });
    notification.addEventListener('click', () => {
      window.focus();
      window.location.hash = route;
      notification.close();
    });
  } catch {
    // Phones grant the permission, but show notifications only from a service worker.
  }
}

function FileNotifier({ database }: { database: Database }): ReactNode {
  const { name } = database;
  const { error, errorUpdatedAt } = usePolledWebhooks(database, POLL_MS);
  const history = useStore(historyOf(database).history);
  const { survey } = useHealth(database, history.list?.webhooks ?? []);
  const [announcer] = useState(() => new Announcer());

  useEffect(() => {
    const { list, present, gone, at } = history;
    const surveyed = list?.webhooks.length === 0 ? NOTHING_SURVEYED : survey;
    if (error || !list || !surveyed) return;
    const { findings } = judgeFile(name, list, present, surveyed, { now: at });
    // What was deleted here, or dismissed, has not recovered.
    const existing = new Set([...present, ...gone].map(({ identity }) => findingId('webhook', name, identity)));
    for (const news of announcer.look([...findings, ...gone.map((seen) => goneFinding(name, seen))], at)) {
      if (news.finding.webhook === null || existing.has(news.finding.id)) show(news, paths.webhooks(name));
    }
  }, [announcer, error, history, name, survey]);

  useEffect(() => {
    // One failed poll is too little, but a refused login is not tried again. A file without webhooks loses nothing.
    const isLasting = isLoginRefused(error) || pollStatsOf(database).failures > 1;
    const hasWebhooks = historyOf(database).history.get().present.length > 0;
    if (!error || hasKind(error, 'cancelled') || !isLasting || !hasWebhooks) return;
    // Every file reports a server that is down, under one tag.
    const isServer = hasKind(error, 'unreachable', 'odata-off', 'certificate', 'proxy', 'html');
    const finding = failureFinding(failureOf(error), isServer ? null : name);
    for (const news of announcer.look([finding], errorUpdatedAt, true)) show(news, paths.webhooks(name));
  }, [announcer, database, error, errorUpdatedAt, name]);

  return null;
}

function RelayNotifier({ database }: { database: Database }): ReactNode {
  const { view, rows, error } = usePolledRelay(database, POLL_MS);
  const [announcer] = useState(() => new Announcer());
  useEffect(() => {
    if (isRelayRefusal(error) || !view) return;
    const ask = (): Promise<RelayStatus> => (error ? Promise.reject(error) : Promise.resolve(view.status));
    void checkRelay('', ask, {}).then(({ findings }) => {
      for (const news of announcer.look(findings, Date.now(), error !== null)) {
        const row = rows.find(({ title }) => title === news.finding.webhook);
        // A webhook that was deleted has not recovered.
        if (row) show(news, paths.relayed(database.name, row.key));
        else if (news.finding.webhook === null) show(news, paths.webhooks(database.name), 'The relay');
      }
    });
  }, [announcer, database, error, rows, view]);
  return null;
}

/** Watches every file while desktop notifications are on, by the rules of `fm-webhooks status`. */
export function Notifier(): ReactNode {
  const { client } = useSession();
  const names = useQuery(databaseNamesQuery(client)).data ?? [];
  return names.map((name) => (
    <Fragment key={name}>
      <FileNotifier database={client.database(name)} />
      <RelayNotifier database={client.database(name)} />
    </Fragment>
  ));
}

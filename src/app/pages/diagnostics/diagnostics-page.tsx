import { useMutation, useQuery } from '@tanstack/react-query';
import { Download, Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { endsTheSeries, PROBES, type Probe } from '../../../webhooks/probes/catalog.ts';
import { buildReport, type AnyResult } from '../../../webhooks/probes/report.ts';
import { useDatabase } from '../../data/open-database.ts';
import { tableNamesQuery } from '../../data/queries.ts';
import { requestLog } from '../../data/request-log.ts';
import { useSession } from '../../data/session.ts';
import { Button } from '../../ui/button.tsx';
import { downloadJson } from '../../ui/download.ts';
import { Select } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Page, Section } from '../../ui/page.tsx';
import { useStore } from '../../ui/store.ts';
import { liveRunOf } from './live-run.ts';
import { LiveTestCard } from './live-test-card.tsx';
import { ProbeCard } from './probe-card.tsx';
import { RequestTable } from './request-table.tsx';
import { runOnBench } from './run-on-bench.ts';

export function DiagnosticsPage(): ReactNode {
  const session = useSession();
  const database = useDatabase();
  const names = useQuery(tableNamesQuery(database));
  const [wanted, setTable] = useUrlState('table');
  const table = names.data?.includes(wanted) ? wanted : names.data?.[0];
  const [results, setResults] = useState<Record<string, AnyResult>>({});
  const [current, setCurrent] = useState<string>();
  const live = useStore(liveRunOf(database));
  const reported = live.state === 'done' ? { ...results, liveTest: live.result } : results;

  const running = useMutation({
    mutationFn: async (probes: Probe[]) => {
      for (const { id, run } of probes) {
        setCurrent(id);
        const result = await runOnBench(session, database, (bench) => run(bench, table ?? ''));
        setResults((before) => ({ ...before, [id]: result }));
        if (endsTheSeries(result)) break;
      }
    },
    onSettled: () => setCurrent(undefined),
  });
  const busyReason = (running.isPending && 'A probe is running') || ('stop' in live && 'The live test is running');
  const blocked = (probes: Probe[]): string | false =>
    busyReason || (table === undefined && probes.some(({ id }) => id !== 'quickTest') && 'There is no table to probe');

  return (
    <Page
      title="Diagnostics"
      description="Safe on a production server: nothing here changes your records or your webhooks, and every test cleans up."
      actions={
        <>
          <Button
            icon={Download}
            onClick={() => downloadJson('webhook-diagnostics.json', buildReport(reported, requestLog.get()))}
          >
            Download report
          </Button>
          <Button variant="primary" icon={Play} disabledReason={blocked(PROBES)} onClick={() => running.mutate(PROBES)}>
            Run all
          </Button>
        </>
      }
    >
      <ErrorNotice error={names.error} onRetry={names.refetch} />
      <ErrorNotice error={running.error} />
      <Section
        title="Probes that change no record"
        actions={
          <>
            <span className="text-ink-soft">On table</span>
            <Select
              label="Table"
              className="max-w-56"
              value={table ?? ''}
              options={names.data?.map((name) => [name, name]) ?? [['', names.error ? 'Unknown' : 'Loading…']]}
              onChange={setTable}
            />
          </>
        }
      >
        <div className="card divide-y">
          {PROBES.map((probe) => (
            <ProbeCard
              key={probe.id}
              probe={probe}
              result={results[probe.id]}
              isRunning={current === probe.id}
              disabledReason={blocked([probe])}
              onRun={() => running.mutate([probe])}
            />
          ))}
        </div>
      </Section>
      <Section title="With changes in a scratch table">
        <LiveTestCard disabledReason={busyReason} />
        <p className="text-xs text-ink-soft">
          The report holds no credentials, host names or record data. The probes and the live test also run in the
          browser’s console: type <code>FileMakerTests.help()</code>.
        </p>
      </Section>
      <Section title="Recent requests">
        <RequestTable />
      </Section>
    </Page>
  );
}

import { useMutation, useQuery } from '@tanstack/react-query';
import { CircleAlert, CircleCheck, Download, Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { fullIntegrationTest, quickTest, roundTrip, testWebhookNameSupport } from '../../../webhooks/probes/basic.ts';
import { validateAllEndpoints } from '../../../webhooks/probes/matrix.ts';
import { buildReport } from '../../../webhooks/probes/report.ts';
import type { Bench } from '../../../webhooks/probes/run.ts';
import { checkUnknowns } from '../../../webhooks/probes/unknowns.ts';
import { useDatabase } from '../../data/open-database.ts';
import { tableNamesQuery } from '../../data/queries.ts';
import { requestLog } from '../../data/request-log.ts';
import { useSession } from '../../data/session.ts';
import { Badge } from '../../ui/badge.tsx';
import { Button } from '../../ui/button.tsx';
import { downloadJson } from '../../ui/download.ts';
import { Select } from '../../ui/field.tsx';
import { useUrlState } from '../../ui/hooks.ts';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Page, Section } from '../../ui/page.tsx';
import { ResultView, type Result } from './probe-result.tsx';
import { RequestTable } from './request-table.tsx';
import { runOnBench } from './run-on-bench.ts';

interface Probe {
  /** Its key in the report. */
  id: string;
  title: string;
  does: string;
  run: (bench: Bench, table: string) => Promise<Result>;
}

const PROBES: Probe[] = [
  { id: 'quickTest', title: 'Quick test', does: 'Reads the tables, the version and the webhooks.', run: quickTest },
  {
    id: 'fullIntegrationTest',
    title: 'Integration test',
    does: 'Creates a webhook, finds it in the list, gets it and deletes it.',
    run: fullIntegrationTest,
  },
  {
    id: 'roundTrip',
    title: 'Create, invoke and delete',
    does: 'Sends a few real row ids through a webhook of its own.',
    run: roundTrip,
  },
  {
    id: 'validateAllEndpoints',
    title: 'Endpoints',
    does: 'Tries the five webhook calls with GET, POST, PUT, PATCH and DELETE.',
    run: validateAllEndpoints,
  },
  {
    id: 'testWebhookNameSupport',
    title: 'Name support',
    does: 'Finds out whether the server keeps a webhook’s name.',
    run: testWebhookNameSupport,
  },
  {
    id: 'checkUnknowns',
    title: 'Open questions',
    does: 'Asks this server what Claris’s guide leaves open.',
    run: checkUnknowns,
  },
];

export function DiagnosticsPage(): ReactNode {
  const session = useSession();
  const database = useDatabase();
  const names = useQuery(tableNamesQuery(database));
  const [wanted, setTable] = useUrlState('table');
  const table = names.data?.includes(wanted) ? wanted : names.data?.[0];
  const [results, setResults] = useState<Record<string, Result>>({});
  const [current, setCurrent] = useState<string>();

  const running = useMutation({
    mutationFn: async (probes: Probe[]) => {
      for (const { id, run } of probes) {
        setCurrent(id);
        const result = await runOnBench(session, database, (bench) => run(bench, table ?? ''));
        setResults((before) => ({ ...before, [id]: result }));
        // Going on with a refused password would get the account locked out.
        if (result.steps.some(({ error }) => error?.kind === 'credentials')) break;
      }
    },
    onSettled: () => setCurrent(undefined),
  });
  const blocked = (probes: Probe[]): string | false =>
    running.isPending
      ? 'A probe is running'
      : table === undefined && probes.some(({ run }) => run !== quickTest) && 'There is no table to probe';

  return (
    <Page
      title="Diagnostics"
      description="Safe on a production server: probes change no record, touch only webhooks of their own, and remove them."
      actions={
        <>
          <Button
            icon={Download}
            onClick={() => downloadJson('webhook-diagnostics.json', buildReport(results, requestLog.get()))}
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
        title="Probes"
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
        <p className="text-xs text-ink-soft">
          The report holds no credentials, host names or record data. The probes also run in the browser’s console: type{' '}
          <code>FileMakerTests.help()</code>.
        </p>
      </Section>
      <Section title="Recent requests">
        <RequestTable />
      </Section>
    </Page>
  );
}

interface CardProps {
  probe: Probe;
  result: Result | undefined;
  isRunning: boolean;
  disabledReason: string | false;
  onRun: () => void;
}

function ProbeCard({ probe: { title, does }, result, isRunning, disabledReason, onRun }: CardProps): ReactNode {
  const shown = isRunning ? undefined : result;
  return (
    <section aria-label={title} className="card">
      <div className="flex items-center gap-3 px-3.5 py-2.5">
        <div className="min-w-0 flex-1">
          <h3 className="font-medium">{title}</h3>
          <p className="text-xs text-ink-soft">{does}</p>
        </div>
        <span role="status">
          {isRunning && <Badge>Running</Badge>}
          {shown && (
            <Badge tone={shown.success ? 'ok' : 'danger'} icon={shown.success ? CircleCheck : CircleAlert}>
              {shown.success ? 'Passed' : 'Failed'}
            </Badge>
          )}
        </span>
        <Button
          small
          icon={Play}
          aria-label={`Run ${title}`}
          busy={isRunning}
          disabledReason={disabledReason}
          onClick={onRun}
        >
          Run
        </Button>
      </div>
      {shown && <ResultView result={shown} />}
    </section>
  );
}

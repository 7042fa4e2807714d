import { CircleAlert, Equal, Pencil, Plus, Server, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { refText } from '../../../filemaker/webhook.ts';
import { isUndelivered } from '../../../webhooks/edit/leftovers.ts';
import type { Result } from '../../../webhooks/manifest/apply-options.ts';
import { actionLabel, type Step } from '../../../webhooks/manifest/step.ts';
import { counted } from '../../../webhooks/text/format.ts';
import { ChangeTable } from '../../parts/webhook/change-table.tsx';
import { LeftoverList } from '../../parts/webhook/leftover-list.tsx';
import { MaskedUrl } from '../../parts/webhook/masked-url.tsx';
import { Badge, type Tone } from '../../ui/badge.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';

/** In the order of the list: what needs a look comes first. */
const ACTION_BADGES: [action: Step['action'], tone: Tone, icon: LucideIcon][] = [
  ['invalid', 'danger', CircleAlert],
  ['change', 'warn', Pencil],
  ['create', 'ok', Plus],
  ['unchanged', 'neutral', Equal],
  ['only-on-server', 'neutral', Server],
];

const RESULT_TONES = { done: 'ok', unfinished: 'warn', skipped: 'warn', failed: 'danger' } as const;

function Planned({ step: { action, changes, problems, notes, drops } }: { step: Step }): ReactNode {
  return (
    <>
      {problems.map((problem, index) => (
        <p key={index} className="wrap-anywhere text-danger">
          {problem}
        </p>
      ))}
      {changes.length > 0 && <ChangeTable changes={changes} />}
      {action === 'change' && drops > 0 && (
        <p className="text-warn">{counted(drops, 'queued change')} cannot be sent again, and would be dropped.</p>
      )}
      {notes.length > 0 && (
        <ul className="list-disc pl-4 text-xs/5 wrap-anywhere text-ink-soft">
          {notes.map((note, index) => (
            <li key={index}>{note}</li>
          ))}
        </ul>
      )}
    </>
  );
}

function Applied({ result: { step, outcome, message, error, leftovers } }: { result: Result }): ReactNode {
  const old = step.existing?.old ?? step.existing?.webhook;
  return (
    <>
      {error ? (
        <ErrorNotice error={error} />
      ) : (
        <Notice tone={RESULT_TONES[outcome]} title={message} quote={leftovers.find(isUndelivered)?.detail} />
      )}
      {old && leftovers.length > 0 && <LeftoverList webhook={old} leftovers={leftovers} />}
    </>
  );
}

/** A step that has a result shows that in place of its plan. */
export function StepList({ steps, results }: { steps: readonly Step[]; results: readonly Result[] }): ReactNode {
  const resultOf = new Map(results.map((result) => [result.step, result]));
  return (
    // Focusable, so that the keyboard can scroll a long plan.
    <div role="group" aria-label="Plan" tabIndex={0} className="card">
      <ul className="divide-y">
        {ACTION_BADGES.flatMap(([action, tone, icon]) =>
          steps.map((step, index) => {
            if (step.action !== action) return null;
            const result = resultOf.get(step);
            return (
              <li key={index} aria-label={step.title} className="space-y-2 px-3.5 py-2.5">
                <div>
                  <div className="flex items-start justify-between gap-3">
                    <p className="min-w-0 wrap-anywhere">
                      <span className="font-medium">{step.title}</span>{' '}
                      <span className="text-ink-soft max-sm:block max-sm:text-xs">
                        <span className="max-sm:hidden">· </span>
                        {step.relayed && 'relayed · '}
                        {!result && step.existing && `id ${refText(step.existing.webhook)} · `}
                        {step.table}
                      </span>
                    </p>
                    <Badge tone={tone} icon={icon}>
                      {actionLabel(step)}
                    </Badge>
                  </div>
                  <MaskedUrl
                    url={step.spec?.url ?? step.existing?.webhook.url ?? step.url}
                    masked={step.url}
                    owner={step.title}
                    className="text-ink-soft"
                  />
                </div>
                {result ? <Applied result={result} /> : <Planned step={step} />}
              </li>
            );
          }),
        )}
      </ul>
    </div>
  );
}

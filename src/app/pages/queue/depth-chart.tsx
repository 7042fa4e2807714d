import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { counted, formatCount } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { pollStatsOf } from '../../data/poll-stats.ts';
import { webhooksQuery } from '../../data/queries.ts';
import { relayDepth, useRelay } from '../../data/relay.ts';

const time = (at: number): string => new Date(at).toLocaleTimeString();

export function DepthChart(): ReactNode {
  const database = useDatabase();
  // Reading the time draws the chart anew after every poll, also one that changed nothing.
  const { dataUpdatedAt: now } = useQuery(webhooksQuery(database));
  const { view } = useRelay(database);
  const { samples } = pollStatsOf(database);
  const { at: start = now, depth: first = 0 } = samples[0] ?? {};
  const depth = samples.at(-1)?.depth ?? 0;
  const peak = Math.max(0, ...samples.map((sample) => sample.depth));
  const x = (at: number): number => (100 * (at - start)) / Math.max(1, now - start);
  const y = (value: number): number => 98 - (88 * value) / Math.max(1, peak);
  const line = `M0 ${y(first)}${samples.map((sample) => `H${x(sample.at)}V${y(sample.depth)}`).join('')}H100`;

  return (
    <div className="card flex gap-x-8 gap-y-2 p-4 max-sm:flex-wrap">
      <div className="shrink-0 max-sm:flex-1 sm:w-32">
        <p className="text-xs text-ink-soft">{view ? 'In FileMaker' : 'Queue depth'}</p>
        <p className="text-3xl/10 font-semibold tabular-nums">{formatCount(depth)}</p>
        <p className="text-xs text-ink-soft">Peak {formatCount(peak)}</p>
      </div>
      <div className="min-w-0 flex-1 max-sm:order-last max-sm:basis-full">
        <svg
          role="img"
          aria-label={`Queue depth went from ${first} to ${depth} over ${counted(samples.length, 'reading')}, with a peak of ${peak}`}
          viewBox="0 0 100 100"
          preserveAspectRatio="none"
          className="h-14 w-full border-b"
        >
          <path d={`${line}V100H0Z`} className="fill-accent-tint" />
          <path d={line} fill="none" strokeWidth="2" vectorEffect="non-scaling-stroke" className="stroke-accent" />
        </svg>
        <p className="mt-1 flex justify-between text-xs text-ink-soft tabular-nums">
          <span>Since {time(start)}</span>
          <span>{time(now)}</span>
        </p>
      </div>
      {view && (
        <div className="shrink-0 border-l pl-4 max-sm:flex-1 sm:w-40 sm:pl-8">
          <p className="text-xs text-ink-soft">In the relay</p>
          <p className="text-3xl/10 font-semibold tabular-nums">{formatCount(relayDepth(view.rows))}</p>
          <p className="text-xs text-ink-soft">Waiting or failed</p>
        </div>
      )}
    </div>
  );
}

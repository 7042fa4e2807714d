import { clsx } from 'clsx';
import { CircleAlert, X } from 'lucide-react';
import { memo, useState, type KeyboardEvent, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import type { SelectProblem } from '../../../webhooks/check/check-select.ts';
import { Button } from '../../ui/button.tsx';
import type { Chosen } from './selection.ts';

const FIRST_SHOWN = 24;
/** Thousands of chips at once would stall the page, so "Show all" draws them as they scroll near. */
const BATCH = 40;
const STEPS: Record<string, number> = {
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  Home: -Infinity,
  End: Infinity,
};

interface ChipsProps {
  chosen: Chosen[];
  problems: SelectProblem[];
  /** An empty text removes the item. */
  onReplace: (index: number, text: string) => void;
  /** Called when the last chip is removed, so that the focus can move elsewhere. */
  onEmptied: () => void;
}

/** One tab stop, with the arrow keys moving inside it. A chip with a problem is shown even past FIRST_SHOWN. */
export function Chips({ chosen, problems, onReplace, onEmptied }: ChipsProps): ReactNode {
  const [limit, setLimit] = useState(FIRST_SHOWN);
  const flags = new Map(problems.map((problem) => [problem.index, problem]));
  const pinned = new Set(problems.slice(0, FIRST_SHOWN).map(({ index }) => index));
  const shown = [...chosen.entries()].filter(([index]) => index < limit || pinned.has(index));
  const hidden = chosen.length - shown.length;
  const expanded = limit > FIRST_SHOWN && chosen.length > FIRST_SHOWN;
  const repeats = new Map<string, number>();

  function drawMoreWhenNear(end: HTMLElement | null): () => void {
    const observer = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && setLimit(limit + BATCH),
      { root: end?.parentElement, rootMargin: '200px' },
    );
    if (end) observer.observe(end);
    return () => observer.disconnect();
  }

  /** One handler for all the chips' buttons, so that removing a chip does not re-render the others. */
  function press(toolbar: HTMLElement, target: EventTarget): void {
    const button = target instanceof Element ? target.closest('button') : null;
    const position = [...toolbar.children].findIndex((chip) => chip.contains(button));
    const index = shown[position]?.[0];
    if (!button || index === undefined) return;
    flushSync(() => onReplace(index, button.value));
    const next =
      toolbar.isConnected && (toolbar.children[position] ?? toolbar.lastElementChild)?.querySelector('button');
    if (next) next.focus();
    else onEmptied();
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const step = STEPS[event.key];
    const buttons = [...event.currentTarget.querySelectorAll('button')];
    const at = buttons.findIndex((button) => button === event.target);
    if (step !== undefined) buttons[Math.max(0, Math.min(buttons.length - 1, at + step))]?.focus();
    else if (event.key === 'Delete' || event.key === 'Backspace')
      buttons
        .slice(at)
        .find(({ value }) => value === '')
        ?.click();
    else return;
    event.preventDefault();
  }

  return (
    <div className="mt-2">
      <div
        role="toolbar"
        aria-label="Chosen"
        tabIndex={-1}
        className={clsx('flex flex-wrap gap-1', expanded && 'max-h-72 overflow-y-auto rounded-md border p-1.5')}
        onClick={(event) => press(event.currentTarget, event.target)}
        onKeyDown={onKeyDown}
      >
        {shown.map(([index, { text, label }]) => {
          const repeat = repeats.get(text) ?? 0;
          repeats.set(text, repeat + 1);
          return (
            <Chip key={`${repeat} ${text}`} text={text} label={label} problem={flags.get(index)} first={index === 0} />
          );
        })}
        {expanded && hidden > 0 && <span ref={drawMoreWhenNear} />}
      </div>
      {(hidden > 0 || expanded) && (
        <Button small variant="quiet" className="mt-1" onClick={() => setLimit(FIRST_SHOWN + (expanded ? 0 : BATCH))}>
          {expanded ? 'Show fewer' : `Show all ${chosen.length.toLocaleString()}`}
        </Button>
      )}
    </div>
  );
}

interface ChipProps {
  text: string;
  label: string;
  problem: SelectProblem | undefined;
  first: boolean;
}

const Chip = memo(function Chip({ text, label, problem, first }: ChipProps): ReactNode {
  return (
    <span
      title={problem?.message ?? text}
      className={clsx(
        'flex min-h-6 max-w-full items-center rounded pl-2',
        problem ? 'bg-danger-tint text-danger' : 'bg-muted',
      )}
    >
      {problem && <CircleAlert className="mr-1 size-3.5!" />}
      <span className="overflow-hidden font-mono text-ellipsis whitespace-pre">{label}</span>
      {problem && (
        <span className="ml-1.5 shrink-0 text-xs">· {problem.kind === 'missing' ? 'no such field' : 'would fail'}</span>
      )}
      {problem?.replacements.slice(0, 1).map((replacement) => (
        <button
          key={replacement}
          type="button"
          value={replacement}
          className="link ml-1.5 h-6 cursor-pointer truncate text-xs font-medium"
        >
          Use {replacement}
        </button>
      ))}
      <button
        type="button"
        value=""
        tabIndex={first || problem ? 0 : -1}
        aria-label={`Remove ${label}`}
        title={problem?.message}
        className="grid size-6 shrink-0 cursor-pointer place-items-center rounded text-ink-soft hover:text-ink"
      >
        <X className="size-3!" />
      </button>
    </span>
  );
});

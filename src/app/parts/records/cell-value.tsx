import { useState, type ReactNode } from 'react';
import { cellText, type Cell } from '../../../filemaker/json.ts';
import { Badge } from '../../ui/badge.tsx';
import { CopyButton } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';

/** The most characters that the widest column shows: a UUID, which is FileMaker's usual key. */
export const CELL_CHARACTERS = 36;

// FileMaker ends a line with a carriage return, which a browser does not break at.
const LINE_END = /\r\n?|[\n\u2028\u2029]/g;

/** All of a value: every digit, line and repetition. */
export function FullValue({ cell }: { cell: Cell }): ReactNode {
  if (Array.isArray(cell)) {
    return (
      <ol className="list-inside list-decimal marker:text-ink-soft">
        {cell.map((each, index) => (
          <li key={index}>
            <FullValue cell={each} />
          </li>
        ))}
      </ol>
    );
  }
  if (cell !== null && typeof cell === 'object' && '@failed' in cell) {
    return (
      <Badge tone="warn" title="FileMaker could not work out this value, and shows a question mark for it.">
        ? Failed
      </Badge>
    );
  }
  const text = cellText(cell);
  if (text === '') return <span className="text-ink-soft">–</span>;
  return <span className="wrap-anywhere whitespace-pre-wrap">{text.replace(LINE_END, '\n')}</span>;
}

/** A value on one line. If it does not fit, a button shows it in full. `name` labels that button. */
export function CellValue({ cell, name }: { cell: Cell; name: string }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const text = cellText(Array.isArray(cell) ? cell.slice(0, cell.findLastIndex((each) => each !== null) + 1) : cell);
  const line = text.slice(0, 200).replace(LINE_END, ' ¶ ');
  if (text === '') return <FullValue cell={null} />;
  if (!Array.isArray(cell) && line === text && text.length <= CELL_CHARACTERS) {
    return (
      <span title={text} className="*:whitespace-pre">
        <FullValue cell={cell} />
      </span>
    );
  }
  return (
    <>
      <button
        type="button"
        title="Show in full"
        aria-haspopup="dialog"
        className="block w-full cursor-pointer truncate [text-align:inherit] leading-6 underline decoration-line-strong decoration-dotted underline-offset-4 hover:text-accent"
        onClick={() => setOpen(true)}
      >
        {line}
      </button>
      {isOpen && (
        <Dialog
          title={name}
          onClose={() => setOpen(false)}
          footer={<CopyButton showLabel label="Copy value" text={() => [cell].flat().map(cellText).join('\n')} />}
        >
          <div tabIndex={0} role="group" aria-label="Value" className="rounded-lg border bg-canvas p-3 tabular-nums">
            <FullValue cell={cell} />
          </div>
        </Dialog>
      )}
    </>
  );
}

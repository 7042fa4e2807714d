import type { ReactNode } from 'react';
import type { FileMakerError } from '../../../filemaker/errors.ts';
import type { Webhook } from '../../../filemaker/webhook.ts';
import { rowIdsOf, type Leftover } from '../../../webhooks/edit/leftovers.ts';
import type { TableQuestion } from '../../../webhooks/edit/same-table.ts';
import { counted, quoteError, someOf } from '../../../webhooks/text/format.ts';
import { LeftoverList } from '../../parts/webhook/leftover-list.tsx';
import { Button } from '../../ui/button.tsx';
import { takeFocus } from '../../ui/dialog.tsx';
import { Notice } from '../../ui/notice.tsx';

export type Question =
  | { kind: 'same-table'; table: TableQuestion }
  | { kind: 'undelivered'; leftovers: Leftover[]; failure: FileMakerError | undefined }
  | { kind: 'unsendable'; leftovers: Leftover[] };

/** Gets `undefined` when the user goes back without an answer. */
export type Answer = (answer: boolean | undefined) => void;

/** One of the questions that an edit stops for. */
export function QuestionText({ old, question }: { old: Webhook; question: Question }): ReactNode {
  if (question.kind === 'same-table') {
    const { oldTable, newTable, rows } = question.table;
    return (
      <Notice tone="warn" title={`Is ${newTable} the same table as ${oldTable}, under a new name?`}>
        <p>The file has no table called {oldTable} now, and FileMaker does not say what became of it.</p>
        <p>
          If it is the same, the queue’s {counted(rows, 'record')} will be sent. If not, their row ids would name other
          records, so you are asked before they are dropped.
        </p>
      </Notice>
    );
  }
  const { leftovers } = question;
  return (
    <>
      {question.kind === 'undelivered' ? (
        <Undelivered leftovers={leftovers} failure={question.failure} />
      ) : (
        <Notice tone="warn" title={`${counted(leftovers.length, 'queued change')} cannot be sent again.`}>
          The new webhook is in place. Deleting the old one throws these away for good. If you keep both, you can finish
          or undo the edit later.
        </Notice>
      )}
      <LeftoverList webhook={old} leftovers={leftovers} />
    </>
  );
}

/** The focus starts on the choice that loses nothing. */
export function QuestionButtons({ question, answer }: { question: Question; answer: Answer }): ReactNode {
  if (question.kind === 'same-table') {
    return (
      <>
        <Button ref={takeFocus} onClick={() => answer(undefined)}>
          Back
        </Button>
        <Button onClick={() => answer(false)}>No, another table</Button>
        <Button variant="primary" onClick={() => answer(true)}>
          Yes, the same table
        </Button>
      </>
    );
  }
  const { length } = question.leftovers;
  return (
    <>
      <Button ref={takeFocus} onClick={() => answer(false)}>
        Keep both for now
      </Button>
      <Button variant="danger" onClick={() => answer(true)}>
        {question.kind === 'undelivered'
          ? `Give up ${counted(length, 'undelivered change')}`
          : `Drop ${counted(length, 'queued change')} and finish`}
      </Button>
    </>
  );
}

function Undelivered({ leftovers, failure }: { leftovers: Leftover[]; failure?: FileMakerError }): ReactNode {
  const rowIds = rowIdsOf(leftovers);
  const isRefusal = leftovers.every(({ reason }) => reason === 'refused');
  return (
    <Notice
      tone="warn"
      title={
        isRefusal
          ? `The receiver refused row id ${someOf(rowIds)}, and took all others.`
          : `${counted(rowIds.length, 'queued record')} did not reach the receiver.`
      }
      quote={failure && quoteError(failure.code, failure.detail)}
    >
      <p>
        {failure?.message} Nothing is lost while the old webhook keeps its queue. Keep both, correct the{' '}
        {isRefusal && 'record or the '}receiver, then finish the edit.
      </p>
    </Notice>
  );
}

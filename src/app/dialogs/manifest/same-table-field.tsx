import type { ReactNode } from 'react';
import type { TableQuestion } from '../../../webhooks/edit/same-table.ts';
import { Select } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';

interface Props {
  questions: readonly TableQuestion[];
  value: boolean | undefined;
  onChange: (sameTable: boolean | undefined) => void;
}

const ANSWERS = [
  ['', 'Choose…'],
  ['true', 'Yes, the same table'],
  ['false', 'No, another table'],
] as const;

/** One answer serves every webhook of the plan whose former table is no longer in the file. */
export function SameTableField({ questions, value, onChange }: Props): ReactNode {
  if (questions.length === 0) return null;
  const pairs = new Set(questions.map(({ oldTable, newTable }) => `${newTable} the same table as ${oldTable}`));
  return (
    <Notice
      tone="warn"
      title={`Is ${[...pairs].join(', and ')}, under a new name?`}
      actions={
        <Select
          label="Same table"
          options={ANSWERS}
          value={String(value ?? '')}
          onChange={(answer) => onChange(answer === '' ? undefined : answer === 'true')}
        />
      }
    >
      The queued records can be sent only if it is. In another table, their row ids would name other records.
    </Notice>
  );
}

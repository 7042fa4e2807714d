import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { quoteName } from '../../../filemaker/names.ts';
import { fieldTypeLabels, type Field } from '../../../filemaker/schema.ts';
import { Badge, type Tone } from '../../ui/badge.tsx';
import { Code } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { Facts } from '../../ui/page.tsx';

const STORAGE = { secure: 'Secure storage', open: 'Open storage', enclosed: 'Stored in the file' };

export function FieldType({ field }: { field: Field }): ReactNode {
  return <span title={field.edmType}>{fieldTypeLabels[field.type]}</span>;
}

export function FieldOptions({ field }: { field: Field }): ReactNode {
  const options: [label: string | false | undefined, tone?: Tone][] = [
    [field.calculation && 'Calculation', 'info'],
    [field.summary && 'Summary', 'info'],
    [field.global && 'Global', 'info'],
    [field.indexed && 'Indexed'],
    [field.autoEnter && 'Auto-enter'],
    [field.versionId && 'Changes on edit'],
    [field.readOnly && 'Read-only'],
    [field.repetitions !== undefined && `${field.repetitions} repetitions`],
    [field.valueList && `Value list: ${field.valueList}`],
    [field.storage && STORAGE[field.storage.kind]],
  ];
  return (
    <>
      {field.key && (
        <Badge tone="accent" icon={KeyRound}>
          Key
        </Badge>
      )}
      {options.map(
        ([label, tone]) =>
          label && (
            <Badge key={label} tone={tone}>
              {label}
            </Badge>
          ),
      )}
    </>
  );
}

/** All of a field's metadata, untruncated. */
export function FieldDialog({ field, onClose }: { field: Field; onClose: () => void }): ReactNode {
  const prose = (text: string | undefined): ReactNode =>
    text !== undefined && <span className="wrap-anywhere whitespace-pre-wrap">{text}</span>;
  const code = (text: string | undefined, label: string): ReactNode =>
    text ? <Code wrap text={text} label={label} /> : false;
  const options = (
    <div className="flex flex-wrap gap-1 overflow-hidden py-0.75 empty:py-0 empty:before:content-['None']">
      <FieldOptions field={{ ...field, valueList: undefined }} />
    </div>
  );
  return (
    <Dialog title={field.name} onClose={onClose}>
      <Facts
        items={[
          ['Type', `${fieldTypeLabels[field.type]} (${field.edmType})`],
          ['Options', options],
          ['Value list', prose(field.valueList)],
          ['Default value', prose(field.defaultValue)],
          ['Storage path', code(field.storage?.path, 'storage path')],
          ['Comment', prose(field.comment)],
          ['AI annotation', prose(field.aiAnnotation)],
          ['Field id', code(field.id, 'field id')],
          ['In OData', code(quoteName(field.name), 'quoted name')],
        ]}
      />
    </Dialog>
  );
}

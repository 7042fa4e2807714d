import { useQuery } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { FileMakerError } from '../../../filemaker/errors.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { useDatabase } from '../../data/open-database.ts';
import { tableQuery } from '../../data/queries.ts';
import { Button } from '../../ui/button.tsx';
import { CodeBlock } from '../../ui/copy.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { Select } from '../../ui/field.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Loading } from '../../ui/states.tsx';

const RECEIVER = 'receiver.ts';
const FILES = [
  [RECEIVER, 'TypeScript receiver'],
  ['payload.schema.json', 'JSON Schema'],
] as const;

export interface StarterFiles {
  code: string;
  schema: object;
  warnings: string[];
}

interface StarterFrameProps {
  /** Of the webhook. */
  title: string;
  tableName: string;
  generate: (table: Table) => StarterFiles;
  /** Beside the choice of file, while that is the receiver. */
  receiverControls?: ReactNode;
  /** Above the receiver's code. */
  receiverNotice?: ReactNode;
  /** Options that concern both files. */
  children?: ReactNode;
  onClose: () => void;
}

/** Shows and downloads the starter's two files, for a direct or a relayed webhook. */
export function StarterFrame(props: StarterFrameProps): ReactNode {
  const { title, tableName, generate, receiverControls, receiverNotice, children, onClose } = props;
  const { data: table, error, isPending, refetch } = useQuery(tableQuery(useDatabase(), tableName));
  const [file, setFile] = useState(RECEIVER);
  const isReceiver = file === RECEIVER;
  const files = table && generate(table);
  const text = files && (isReceiver ? files.code : `${JSON.stringify(files.schema, null, 2)}\n`);

  return (
    <Dialog
      wide
      title={`Receiver starter for ${title}`}
      description="Typed from the table’s fields. It holds no secret: the receiver reads that from its environment."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Done</Button>
          <Button
            variant="primary"
            icon={Download}
            disabledReason={!text && 'The table’s fields have not been read'}
            onClick={() => text && download(file, text)}
          >
            Download {file}
          </Button>
        </>
      }
    >
      <div className="flex flex-wrap gap-2">
        <Select data-autofocus label="File" value={file} options={FILES} onChange={setFile} />
        {isReceiver && receiverControls}
      </div>
      {children}
      {isReceiver && receiverNotice}
      {files?.warnings.map((warning) => (
        <Notice key={warning} tone="warn" title={warning} />
      ))}
      <ErrorNotice error={error} onRetry={refetch} />
      {table === null && <ErrorNotice error={new FileMakerError('no-table')} />}
      {isPending && <Loading label="Reading the fields" />}
      {text && <CodeBlock key={file} label={isReceiver ? 'Receiver' : 'Schema'} text={text} />}
    </Dialog>
  );
}

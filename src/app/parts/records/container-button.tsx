import { useQuery } from '@tanstack/react-query';
import { Download, File, FileX, Paperclip } from 'lucide-react';
import { useCallback, useState, type ReactNode } from 'react';
import { counted } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { download } from '../../ui/download.ts';
import { Select } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import type { RecordColumn } from './columns.ts';
import { sniff } from './sniff.ts';

interface ContainerLocation {
  table: string;
  rowId: number;
  column: RecordColumn;
}

/** Nothing is fetched until it is pressed. */
export function ContainerButton(place: ContainerLocation): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button
        small
        icon={Paperclip}
        className="align-middle"
        aria-label={`Open ${place.column.label} of record ${place.rowId}`}
        onClick={() => setOpen(true)}
      >
        Open
      </Button>
      {isOpen && <ContainerDialog {...place} onClose={() => setOpen(false)} />}
    </>
  );
}

function ContainerDialog({ table, rowId, column, onClose }: ContainerLocation & { onClose: () => void }): ReactNode {
  const database = useDatabase();
  const { name, repetitions = 1 } = column.field;
  const [repetition, setRepetition] = useState(column.repetition ?? 1);
  const field = repetition === 1 ? name : `${name}[${repetition}]`;
  const { data, error, refetch } = useQuery({
    queryKey: [database.name, 'container', table, rowId, field],
    queryFn: async ({ signal }) => {
      const bytes = await database.records.container(table, rowId, field, { signal });
      return { bytes, ...sniff(new Uint8Array(bytes)) };
    },
    gcTime: 0,
  });
  const content = data?.bytes.byteLength ? data : undefined;

  return (
    <Dialog
      title={`${name} of record ${rowId}`}
      description={content && `${content.kind}, ${counted(content.bytes.byteLength, 'byte')}`}
      onClose={onClose}
      footer={
        content && (
          <Button
            variant="primary"
            icon={Download}
            onClick={() => download(`${table} ${rowId} ${field}.${content.extension}`, content.bytes)}
          >
            Download
          </Button>
        )
      }
    >
      {repetitions > 1 && (
        <Select
          label="Repetition"
          value={repetition}
          options={Array.from({ length: repetitions }, (_, index) => [String(index + 1), `Repetition ${index + 1}`])}
          onChange={(value) => setRepetition(Number(value))}
        />
      )}
      <ErrorNotice error={error} onRetry={refetch} />
      {!data && !error && <Loading label="Fetching the container" />}
      {data && !content && <Empty icon={FileX} title="This container is empty" />}
      {content && <Preview key={field} bytes={content.bytes} type={content.imageType} alt={field} />}
    </Dialog>
  );
}

function Preview({ bytes, type, alt }: { bytes: ArrayBuffer; type: string | undefined; alt: string }): ReactNode {
  const [isBroken, setBroken] = useState(false);
  const show = useCallback(
    (image: HTMLImageElement) => {
      const url = URL.createObjectURL(new Blob([bytes], { type }));
      image.src = url;
      return () => URL.revokeObjectURL(url);
    },
    [bytes, type],
  );
  if (type === undefined || isBroken) {
    return (
      <Empty icon={File} title="No preview">
        {isBroken ? 'This browser cannot draw the image.' : 'Only plain images are shown here.'} Download the file to
        open it.
      </Empty>
    );
  }
  return (
    <div className="grid place-items-center rounded-lg border bg-canvas p-4">
      <img ref={show} alt={alt} className="max-h-[50vh] max-w-full" onError={() => setBroken(true)} />
    </div>
  );
}

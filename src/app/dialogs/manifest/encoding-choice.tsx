import { useMemo, type ReactNode } from 'react';
import { OLD_ENCODINGS, sampleIn } from '../../../webhooks/manifest/encodings.ts';
import { Labelled } from '../../ui/field.tsx';

/** A file that is not Unicode. */
export interface OldFile {
  name: string;
  bytes: Uint8Array;
  encoding?: string;
}

/** Shows a name from the file in each encoding, so that the user need not know which one it has. */
export function EncodingChoice({ file, onChange }: { file: OldFile; onChange: (file: OldFile) => void }): ReactNode {
  const options = useMemo(
    () =>
      Object.entries(OLD_ENCODINGS).map(([encoding, label]) => ({
        encoding,
        label,
        sample: sampleIn(file.bytes, encoding),
      })),
    [file.bytes],
  );
  return (
    <Labelled label={`Encoding of ${file.name}`} hint="Choose the one in which the name is spelt rightly.">
      {(control) => (
        <select
          {...control}
          className="control"
          value={file.encoding ?? ''}
          onChange={({ target }) => onChange({ ...file, encoding: target.value || undefined })}
        >
          <option value="">Choose…</option>
          {options.map(({ encoding, label, sample }) => (
            <option key={encoding} value={encoding}>
              {sample ? `${label}: ${sample}` : label}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  );
}

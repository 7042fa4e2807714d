import { useMutation } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import { FileMakerError, inputError } from '../../../filemaker/errors.ts';
import { checkSize, needsEncoding } from '../../../webhooks/manifest/decode.ts';
import { entryTitle, placeholdersOf, type Manifest } from '../../../webhooks/manifest/entry.ts';
import { parseManifest, parseManifestFile } from '../../../webhooks/manifest/parse.ts';
import { entryDestination, relayedPlaceholdersOf } from '../../../webhooks/manifest/relayed-entry.ts';
import { shownUrl } from '../../../webhooks/manifest/wanted.ts';
import { relayedTitle } from '../../../webhooks/relayed/definition.ts';
import { someOf } from '../../../webhooks/text/format.ts';
import { useDatabase } from '../../data/open-database.ts';
import { useRelay } from '../../data/relay.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { TextField } from '../../ui/field.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { EncodingChoice, type OldFile } from './encoding-choice.tsx';
import { FileSource } from './file-source.tsx';
import { importScope } from './import-scope.ts';
import { PlanDialog } from './plan-dialog.tsx';

async function bytesOf(file: File): Promise<Uint8Array> {
  checkSize(file.size);
  const bytes = await file.arrayBuffer().catch(() => {
    throw inputError(`${file.name} cannot be read. It may be a folder, or have been moved.`);
  });
  return new Uint8Array(bytes);
}

/** The page has a list where the command has `--encoding`. */
function withoutFlag(error: unknown): unknown {
  const namesFlag = error instanceof FileMakerError && error.advice.includes('--encoding');
  return namesFlag ? error.withMessage({ advice: 'Choose its encoding below, or save it as UTF-8.' }) : error;
}

/** Each placeholder, with the webhooks that would be given its value. */
function usesOf({ entries, relayed = [] }: Manifest): Map<string, string[]> {
  const uses = new Map<string, string[]>();
  const add = (names: string[], user: string): void => {
    for (const name of names) uses.set(name, [...(uses.get(name) ?? []), user]);
  };
  for (const [index, entry] of entries.entries())
    add(placeholdersOf(entry), `${entryTitle(entry, index)} (${shownUrl(entry.url)})`);
  for (const entry of relayed) add(relayedPlaceholdersOf(entry), `${relayedTitle(entry)} (${entryDestination(entry)})`);
  return uses;
}

export function ImportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const database = useDatabase();
  const relay = useRelay(database);
  const formId = useId();
  const [text, setText] = useState('');
  const [values, setValues] = useState<ReadonlyMap<string, string>>(new Map());
  const [isAnswered, setAnswered] = useState(false);
  const [oldFile, setOldFile] = useState<OldFile>();

  async function read(source: File | OldFile | string): Promise<Manifest> {
    if (typeof source === 'string') return parseManifest(source);
    if (!(source instanceof File)) return parseManifestFile(source.bytes, source.encoding);
    setOldFile(undefined);
    const bytes = await bytesOf(source);
    if (needsEncoding(bytes)) setOldFile({ name: source.name, bytes });
    return parseManifestFile(bytes);
  }

  const file = useMutation({
    mutationFn: async (source: File | OldFile | string) => {
      const scope = importScope(await read(source), relay);
      const { entries, relayed = [] } = scope.manifest;
      if (entries.length + relayed.length > 0) return scope;
      throw scope.leftOut
        ? new FileMakerError('input', scope.leftOut)
        : inputError('The file holds no webhook to import.');
    },
    gcTime: 0,
  });
  const title = `Import into ${database.name}`;

  if (!file.data) {
    return (
      <Dialog
        title={title}
        description="You see a plan before anything changes."
        onClose={onClose}
        footer={
          <>
            <Button onClick={onClose}>Cancel</Button>
            <Button
              variant="primary"
              busy={file.isPending}
              disabledReason={
                oldFile
                  ? !oldFile.encoding && 'Choose the file’s encoding'
                  : text.trim() === '' && 'Choose a file or paste its text'
              }
              onClick={() => file.mutate(oldFile ?? text)}
            >
              Continue
            </Button>
          </>
        }
      >
        <ErrorNotice error={withoutFlag(file.error)} />
        {oldFile && <EncodingChoice file={oldFile} onChange={setOldFile} />}
        <FileSource
          text={text}
          onText={(typed) => {
            setText(typed);
            setOldFile(undefined);
          }}
          onFile={file.mutate}
        />
      </Dialog>
    );
  }

  const uses = usesOf(file.data.manifest);
  if (uses.size === 0 || isAnswered) {
    const back = uses.size === 0 ? file.reset : () => setAnswered(false);
    return <PlanDialog {...{ title, database, values, onClose }} scope={file.data} onBack={back} />;
  }
  return (
    <Dialog
      title={title}
      description="The file leaves out these secrets. Leave one empty to keep the value that its webhook has now."
      onClose={onClose}
      footer={
        <>
          <Button onClick={file.reset}>Back</Button>
          <Button key="plan" type="submit" form={formId} variant="primary">
            Show plan
          </Button>
        </>
      }
    >
      <form
        id={formId}
        className="space-y-4 wrap-anywhere"
        onSubmit={(event) => {
          event.preventDefault();
          setAnswered(true);
        }}
      >
        {[...uses].map(([name, users], index) => (
          <TextField
            key={name}
            ref={index === 0 ? takeFocus : undefined}
            data-autofocus
            type="password"
            // Otherwise the browser offers, or fills in, the FileMaker password that it saved for this page.
            autoComplete="new-password"
            label={name}
            hint={`For ${someOf(users)}`}
            value={values.get(name) ?? ''}
            onChange={(event) => setValues(new Map(values).set(name, event.target.value))}
          />
        ))}
      </form>
    </Dialog>
  );
}

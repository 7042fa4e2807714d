import { ScrollText } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import { useFormContext } from 'react-hook-form';
import { ottoProblems, ottoRequest, type OttoReceiver } from '../../../webhooks/scripts/otto-receiver.ts';
import { useDatabase } from '../../data/open-database.ts';
import { useSession } from '../../data/session.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { TextField } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';
import type { FormValues } from './fields/form-values.ts';

/** Fills in the URL and the header of OttoFMS's receiver, which runs a script with no relay. */
export function OttoPreset(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button small icon={ScrollText} onClick={() => setOpen(true)}>
        Run a script through OttoFMS…
      </Button>
      {isOpen && <OttoDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function OttoDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { getValues, setValue } = useFormContext<FormValues>();
  const { login } = useSession();
  const { name } = useDatabase();
  // Never the key of this session: whoever may list the webhooks could read it.
  const [receiver, setReceiver] = useState<OttoReceiver>(() => ({
    server: login.server ?? '',
    file: name,
    channel: getValues('table')
      .toLowerCase()
      .replaceAll(/[^\p{L}\p{N}]+/gu, '-'),
    key: '',
  }));
  const [wasTried, setTried] = useState(false);
  const problems = ottoProblems(receiver);

  function fillIn(): void {
    setTried(true);
    if (Object.keys(problems).length > 0) return;
    const { url, authorization } = ottoRequest(receiver);
    const others = getValues('headers').filter((header) => header.name.trim().toLowerCase() !== 'authorization');
    setValue('url', url, { shouldDirty: true, shouldValidate: true });
    setValue('headers', [...others, { name: 'Authorization', value: authorization }], { shouldDirty: true });
    onClose();
  }

  const bind = (part: keyof OttoReceiver): ComponentProps<'input'> & { error: string | undefined } => ({
    value: receiver[part],
    error: wasTried ? problems[part] : undefined,
    className: 'font-mono',
    onChange: (event) => setReceiver({ ...receiver, [part]: event.target.value }),
    onKeyDown: (event) => {
      if (event.key !== 'Enter') return;
      // Otherwise the key would also press the button that gets the focus back.
      event.preventDefault();
      fillIn();
    },
  });
  return (
    <Dialog
      title="Run a script through OttoFMS"
      description="Its receiver stores each delivery in a file, and runs that file’s OttoReceiver script. The file needs OttoFMS’s receiver add-on."
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" onClick={fillIn}>
            Fill in URL and header
          </Button>
        </>
      }
    >
      <TextField label="OttoFMS server" hint="As FileMaker Server reaches it." data-autofocus {...bind('server')} />
      <div className="grid gap-4 sm:grid-cols-2">
        <TextField label="File" {...bind('file')} />
        <TextField label="Channel" hint="The script tells webhooks apart by it." {...bind('channel')} />
      </div>
      <TextField
        label="Data API key"
        type="password"
        autoComplete="new-password"
        hint="Whoever manages this file’s webhooks can read it, so make one for this alone."
        {...bind('key')}
      />
      <Notice tone="warn" title="Nothing stops a loop here.">
        If the script edits the record that set it off, FileMaker sends that record again. For the same reason, do not
        watch the table in which OttoFMS stores deliveries.
      </Notice>
    </Dialog>
  );
}

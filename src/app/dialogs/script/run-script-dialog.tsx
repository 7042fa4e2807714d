import { Play } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { runScript } from '../../../filemaker/script-api.ts';
import { scriptNameProblem } from '../../../filemaker/script-name.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog, takeFocus } from '../../ui/dialog.tsx';
import { Labelled, TextField } from '../../ui/field.tsx';
import { Notice } from '../../ui/notice.tsx';
import { toast } from '../../ui/toasts.ts';
import { outcomeTitle, ScriptOutcome, type ScriptEnd } from './script-outcome.tsx';

interface RunScriptDialogProps {
  /** Left out, the user types the name. */
  script?: string | undefined;
  onClose: () => void;
}

/**
 * Each run takes a confirmation of its own. "Run script" and "Run again…" stand in the same place, so both ignore the
 * second half of a double click.
 */
export function RunScriptDialog({ script: listed, onClose }: RunScriptDialogProps): ReactNode {
  const database = useDatabase();
  const [typed, setTyped] = useState('');
  const [parameter, setParameter] = useState('');
  const [step, setStep] = useState<'asking' | 'running' | ScriptEnd>('asking');
  const [hasRun, setHasRun] = useState(false);
  const script = listed ?? typed.trim();
  const problem = scriptNameProblem(script);
  const isOpen = useRef(true);
  useEffect(() => {
    isOpen.current = true;
    return () => void (isOpen.current = false);
  }, []);

  async function run(): Promise<void> {
    setStep('running');
    setHasRun(true);
    const call = { database: database.name, script, parameter: parameter === '' ? undefined : parameter };
    const end = await runScript(database.transport, call).catch((error: unknown) => ({ error }));
    // The script may have queued deliveries, and this poll also asks for a login that has expired.
    void refreshWebhooks(database);
    if (isOpen.current) return setStep(end);
    const result = 'code' in end ? end.result?.slice(0, 200) : undefined;
    toast({ title: `${script}: ${outcomeTitle(end)}`, detail: result, isError: !('code' in end) || end.code !== 0 });
  }

  if (step !== 'asking') {
    return (
      <Dialog
        title={step === 'running' ? `Running ${script}` : script}
        description={`In ${database.name}`}
        onClose={onClose}
        footer={
          <>
            <Button ref={takeFocus} onClick={onClose}>
              {step === 'running' ? 'Hide' : 'Done'}
            </Button>
            <Button busy={step === 'running'} onClick={({ detail }) => detail < 2 && setStep('asking')}>
              {step === 'running' ? 'Running…' : 'Run again…'}
            </Button>
          </>
        }
      >
        {step === 'running' ? (
          <Notice tone="info" title="The script is running.">
            It cannot be stopped from here. If you hide this, a message tells you how it ended.
          </Notice>
        ) : (
          <ScriptOutcome end={step} />
        )}
      </Dialog>
    );
  }
  return (
    <Dialog
      title={listed === undefined ? 'Run a script?' : `Run ${listed}?`}
      description={`In ${database.name}`}
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            variant="danger"
            icon={Play}
            disabledReason={problem}
            onClick={({ detail }) => detail < 2 && void run()}
          >
            Run script
          </Button>
        </>
      }
    >
      {listed === undefined && (
        <TextField
          label="Script"
          className="font-mono"
          data-autofocus
          value={typed}
          error={typed.trim() === '' ? undefined : problem}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
      {listed !== undefined && problem && <Notice tone="danger" title={problem} />}
      <Labelled label="Parameter" hint="Optional. The script gets this text, unchanged, from Get ( ScriptParameter ).">
        {(control) => (
          <textarea
            // After "Run again…" the focus would be on "Run script", which a held Enter key would press.
            ref={hasRun ? takeFocus : undefined}
            className="control h-28 py-1.5 font-mono"
            spellCheck={false}
            data-autofocus
            value={parameter}
            onChange={(event) => setParameter(event.target.value)}
            {...control}
          />
        )}
      </Labelled>
      <Notice tone="warn" title="A script may change data.">
        It runs on the server with your account’s privileges, or with full access if it is set to. What it does cannot
        be undone from here.
      </Notice>
    </Dialog>
  );
}

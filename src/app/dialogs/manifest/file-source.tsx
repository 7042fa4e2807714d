import { clsx } from 'clsx';
import { FileUp } from 'lucide-react';
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import { Button } from '../../ui/button.tsx';
import { takeFocus } from '../../ui/dialog.tsx';
import { Labelled } from '../../ui/field.tsx';

interface FileSourceProps {
  text: string;
  onText: (text: string) => void;
  onFile: (file: File) => void;
}

/** Takes a file by button, drop or paste, or its text. */
export function FileSource({ text, onText, onFile }: FileSourceProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [isOver, setOver] = useState(false);

  // Anywhere in the window: a drop beside the target would make the browser open the file and end the session.
  const onDrag = useEffectEvent((event: DragEvent) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setOver(event.type === 'dragover');
    const [file] = event.dataTransfer.files;
    if (event.type === 'drop' && file) onFile(file);
  });
  useEffect(() => {
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      window.addEventListener(type, (event) => onDrag(event), { signal: listening.signal });
    return () => listening.abort();
  }, []);

  return (
    <>
      <div
        className={clsx(
          'flex flex-col items-center gap-2.5 rounded-lg border border-dashed px-4 py-6 text-center',
          isOver ? 'border-accent bg-accent-tint' : 'border-line-strong bg-canvas',
        )}
      >
        <p className="text-ink-soft">Drop a file here, or</p>
        <Button ref={takeFocus} data-autofocus icon={FileUp} onClick={() => input.current?.click()}>
          Choose a file
        </Button>
        <input
          ref={input}
          type="file"
          hidden
          onChange={({ target }) => {
            const file = target.files?.[0];
            // So that the same file, once corrected, can be chosen again.
            target.value = '';
            if (file) onFile(file);
          }}
        />
      </div>
      <Labelled label="Or paste its text" hint="An export, a saved Webhook.GetAll reply, or the body of Webhook.Add.">
        {(control) => (
          <textarea
            {...control}
            className="control block h-36 py-2 font-mono"
            spellCheck={false}
            placeholder='{"version": 1, "webhooks": [{"table": "Orders", "url": "https://…"}]}'
            value={text}
            onChange={(event) => onText(event.target.value)}
            onPaste={(event) => {
              const [file] = event.clipboardData.files;
              if (!file || event.clipboardData.getData('text').includes('{')) return;
              event.preventDefault();
              onFile(file);
            }}
          />
        )}
      </Labelled>
    </>
  );
}

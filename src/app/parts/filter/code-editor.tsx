import { setDiagnostics } from '@codemirror/lint';
import { Annotation, Compartment, type ChangeSpec } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { useEffectEvent, useImperativeHandle, useLayoutEffect, useRef, type ReactNode, type Ref } from 'react';
import type { FilterProblem } from '../../../filemaker/filter/lint.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { codeSetup } from './code-setup.ts';

interface CodeEditorProps {
  ref: Ref<{ focus: () => void }>;
  value: string;
  onChange: (value: string) => void;
  onSubmit: (() => void) | undefined;
  table: Table | undefined;
  label: string;
  /** Undefined until the newest text has been checked. Meanwhile the old underlines move with the text. */
  problems: FilterProblem[] | undefined;
  /** What is wrong, for screen readers: an id cannot be referred to from inside a shadow root. */
  error: string | undefined;
}

const fromProps = Annotation.define<boolean>();
const attributes = new Compartment();

export default function CodeEditor({
  ref,
  value,
  onChange,
  onSubmit,
  table,
  label,
  problems,
  error,
}: CodeEditorProps): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  /** Texts passed to `onChange` that have not yet come back as props. A late one must not undo newer typing. */
  const sent = useRef<string[]>([]);
  const latest = useEffectEvent(() => ({ value, table, onChange, onSubmit }));

  useImperativeHandle(ref, () => ({ focus: () => view.current?.focus() }), []);

  useLayoutEffect(() => {
    if (!host.current) return undefined;
    // In a shadow root CodeMirror adopts a style sheet instead of adding a <style>, which the CSP would block.
    const root = host.current.shadowRoot ?? host.current.attachShadow({ mode: 'open' });
    const editor = new EditorView({
      root,
      parent: root,
      doc: latest().value,
      extensions: [
        codeSetup({ table: () => latest().table, submit: () => latest().onSubmit?.() }),
        attributes.of([]),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (!docChanged || transactions.some((transaction) => transaction.annotation(fromProps))) return;
          sent.current.push(state.doc.toString());
          latest().onChange(state.doc.toString());
        }),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);

  useLayoutEffect(() => {
    const echo = sent.current.lastIndexOf(value);
    sent.current = echo < 0 ? [] : sent.current.slice(echo + 1);
    const shown = view.current?.state.doc.toString() ?? value;
    if (echo >= 0 || shown === value) return;
    const changes = difference(shown, value);
    view.current?.dispatch({
      changes,
      selection: { anchor: changes.from + changes.insert.length },
      annotations: fromProps.of(true),
    });
  }, [value]);

  useLayoutEffect(() => {
    const editor = view.current;
    if (!problems || editor?.state.doc.toString() !== value) return;
    editor.dispatch(setDiagnostics(editor.state, problems.slice(0, 200)));
  }, [problems, value]);

  useLayoutEffect(() => {
    const aria = { 'aria-label': label, 'aria-invalid': String(error !== undefined), 'aria-description': error ?? '' };
    view.current?.dispatch({ effects: attributes.reconfigure(EditorView.contentAttributes.of(aria)) });
  }, [label, error]);

  return <div ref={host} />;
}

/**
 * A change that replaces only the part that differs, so that the cursor lands after a fix and undo takes back just
 * that.
 */
function difference(before: string, after: string): ChangeSpec & { from: number; insert: string } {
  const shorter = Math.min(before.length, after.length);
  let from = 0;
  while (from < shorter && before[from] === after[from]) from++;
  let tail = 0;
  while (tail < shorter - from && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from, to: before.length - tail, insert: after.slice(from, after.length - tail) };
}

import { autocompletion, pickedCompletion, type Completion, type CompletionSource } from '@codemirror/autocomplete';
import { history, historyKeymap, standardKeymap } from '@codemirror/commands';
import { bracketMatching, LRLanguage } from '@codemirror/language';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import { styleTags, tags } from '@lezer/highlight';
import { completeFilter, type Suggestion } from '../../../filemaker/filter/complete.ts';
import { parser } from '../../../filemaker/filter/parser.generated.ts';
import type { Table } from '../../../filemaker/schema.ts';
import { codeTheme } from './code-theme.ts';

const language = LRLanguage.define({
  parser: parser.configure({
    props: [
      styleTags({
        'Or And Not Compare Additive Multiplicative In FunctionName!': tags.keyword,
        'Number Date Time Timestamp Boolean Null TypeName': tags.literal,
        Text: tags.string,
      }),
    ],
  }),
});

interface Hooks {
  table: () => Table | undefined;
  submit: () => void;
}

/** Everything about the editor that does not change. Tab has no binding, so it leaves the field. */
export function codeSetup({ table, submit }: Hooks): Extension {
  const enter = (): boolean => {
    submit();
    return true;
  };
  return [
    // Otherwise a CRLF would count as one character here and as two in the problems' offsets.
    EditorState.lineSeparator.of('\n'),
    EditorView.lineWrapping,
    language,
    codeTheme,
    bracketMatching(),
    history(),
    placeholder(`All records, or a condition such as "Total" gt 100`),
    completion(table),
    // The first search builds the table's indexes, which is better done before the first key.
    EditorView.domEventObservers({ focus: () => void setTimeout(() => completeFilter('a eq b', 6, table())) }),
    typeOverSelection,
    keymap.of([{ key: 'Enter', run: enter, shift: enter }, ...standardKeymap, ...historyKeymap]),
  ];
}

/**
 * By default, Chrome keeps the replaced text's colour in a style attribute, which the Content-Security-Policy forbids.
 */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput: ({ inputType, data }, view) => inputType === 'insertText' && replaceSelected(view, data ?? ''),
  compositionstart: (_event, view) => void replaceSelected(view, ''),
});

function replaceSelected(view: EditorView, text: string): boolean {
  // The browser reports a new selection asynchronously, so a key press can arrive first.
  document.dispatchEvent(new Event('selectionchange'));
  if (view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(text), { userEvent: 'input.type', scrollIntoView: true });
  return true;
}

function completion(table: Hooks['table']): Extension {
  // Suggest only while typing. After a paste, the list would only hide the filter's problems.
  let typed = false;
  const watch = EditorView.updateListener.of(({ docChanged, changes, transactions }) => {
    if (!docChanged) return;
    const picked = transactions.some((transaction) => transaction.annotation(pickedCompletion));
    changes.iterChanges((_fromA, _toA, from, to) => (typed = picked || to - from <= 1));
  });

  const source: CompletionSource = ({ state, pos, explicit }) => {
    if (!explicit && (!typed || state.doc.length === 0)) return null;
    const suggestions = completeFilter(state.doc.toString(), pos, table());
    const [first] = suggestions;
    if (!first || (!explicit && first.insert === state.sliceDoc(first.from, first.to))) return null;
    return { from: first.from, to: first.to, filter: false, options: suggestions.map(toCompletion) };
  };
  return [
    watch,
    autocompletion({
      override: [source],
      icons: false,
      // Kept short, because the list is laid out again on each key press.
      maxRenderedOptions: 30,
      activateOnCompletion: ({ type }) => type === 'operator',
    }),
  ];
}

function toCompletion({ label, detail, kind, from, to, insert, back = 0 }: Suggestion): Completion {
  return {
    label,
    detail,
    type: kind,
    apply: (view, picked) =>
      view.dispatch({
        changes: { from, to, insert },
        selection: { anchor: from + insert.length - back },
        annotations: pickedCompletion.of(picked),
        userEvent: 'input.complete',
        scrollIntoView: true,
      }),
  };
}

import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import config from '../../../../tailwind.config.ts';

// Tailwind's classes do not reach into a shadow root, so the tokens are used directly.
const { colors, fontFamily } = config.theme;

/** CodeMirror's own squiggle is a data: image, which the CSP would block. */
const squiggle = (tone: { DEFAULT: string; tint: string }): Record<string, string> => ({
  backgroundImage: 'none',
  backgroundColor: tone.tint,
  textDecoration: `underline wavy ${tone.DEFAULT} 1px`,
  textDecorationSkipInk: 'none',
  textUnderlineOffset: '3px',
});

export const codeTheme: Extension = [
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, color: colors.accent.DEFAULT },
      { tag: tags.string, color: colors.ok.DEFAULT },
      { tag: tags.literal, color: colors.info.DEFAULT },
    ]),
  ),
  EditorView.theme({
    '&': {
      border: `1px solid ${colors.line.strong}`,
      borderRadius: '6px',
      backgroundColor: colors.surface,
      fontSize: '0.78rem',
    },
    '&.cm-focused': { outline: `2px solid ${colors.accent.DEFAULT}`, outlineOffset: '1px' },
    '&:has([aria-invalid=true])': { borderColor: colors.danger.DEFAULT, outlineColor: colors.danger.DEFAULT },
    '.cm-scroller': { maxHeight: '15rem', fontFamily: fontFamily.mono.join(), lineHeight: '20px' },
    '.cm-content': { padding: '5px 0', caretColor: colors.ink.DEFAULT },
    '.cm-line': { padding: '0 10px' },
    '.cm-placeholder': { color: colors.ink.soft },
    '&.cm-focused .cm-matchingBracket': { backgroundColor: colors.accent.tint },
    '&.cm-focused .cm-nonmatchingBracket': { backgroundColor: 'transparent' },
    '.cm-lintRange-error': squiggle(colors.danger),
    '.cm-lintRange-warning': squiggle(colors.warn),
    '.cm-tooltip': {
      overflow: 'hidden',
      border: `1px solid ${colors.line.strong}`,
      borderRadius: '6px',
      backgroundColor: colors.surface,
      boxShadow: '0 6px 16px #0000001f',
    },
    '.cm-diagnostic': { maxWidth: '22rem', border: 'none', padding: '4px 8px' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul': { maxHeight: '15rem', fontFamily: fontFamily.mono.join() },
    '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { display: 'flex', gap: '1.5rem', padding: '5px 10px' },
    '.cm-tooltip-autocomplete ul li[aria-selected]': { backgroundColor: colors.accent.tint, color: 'inherit' },
    '.cm-completionLabel': { overflow: 'hidden', textOverflow: 'ellipsis' },
    '.cm-completionDetail': {
      marginLeft: 'auto',
      color: colors.ink.soft,
      fontFamily: fontFamily.sans.join(),
      fontStyle: 'normal',
    },
  }),
];

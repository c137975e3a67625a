import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

// The colours are the widget's own (styles/theme.css), so one theme serves light and dark.
const highlight = HighlightStyle.define([
  { tag: [tags.keyword, tags.standard(tags.variableName)], class: 'syntax-keyword' },
  { tag: [tags.variableName, tags.local(tags.variableName)], class: 'syntax-variable' },
  { tag: tags.atom, class: 'syntax-iri' },
  { tag: [tags.string, tags.number, tags.meta], class: 'syntax-literal' },
  { tag: tags.comment, class: 'syntax-comment' },
]);

const chrome = EditorView.theme({
  '&': { height: '100%', color: 'var(--_text)' },
  '&.cm-focused': { outline: '2px solid var(--_accent)', outlineOffset: '-2px' },
  '.cm-scroller': { font: 'inherit' },
  '.cm-content': { padding: '10px 0', caretColor: 'var(--_text)' },
  '.cm-gutters': { background: 'transparent', color: 'var(--_muted)', border: 'none' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '36px', paddingRight: '8px' },
  '.cm-placeholder': { color: 'var(--_muted)' },
  '&.cm-focused .cm-matchingBracket': { background: 'var(--_selected)' },
  '.cm-tooltip': {
    background: 'var(--_background)',
    border: '1px solid var(--_border)',
    borderRadius: '6px',
    boxShadow: '0 6px 20px rgb(0 0 0 / 0.18)',
    maxWidth: 'min(36rem, 90vw)',
    overflow: 'hidden',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { font: 'inherit' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '3px 10px' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': {
    background: 'var(--_selected)',
    color: 'var(--_text)',
  },
  '.cm-completionDetail': { color: 'var(--_muted)', fontStyle: 'normal' },
  // CodeMirror's own underline is a data: image, which a strict policy would block.
  '.cm-lintRange-error': {
    backgroundImage: 'none',
    textDecoration: 'underline wavy var(--_danger)',
    textDecorationSkipInk: 'none',
  },
  '.cm-lintPoint-error:after': { borderBottomColor: 'var(--_danger)' },
});

export const theme: Extension = [syntaxHighlighting(highlight), chrome];

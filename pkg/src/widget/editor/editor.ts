// Loaded on demand: nothing outside this folder may import CodeMirror.
import { acceptCompletion, autocompletion, closeBrackets } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput, StreamLanguage } from '@codemirror/language';
import { sparql } from '@codemirror/legacy-modes/mode/sparql';
import { nextDiagnostic, setDiagnostics } from '@codemirror/lint';
import { Annotation, Compartment, EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import type { ErrorDetails } from '../../api/error.js';
import { completeSparql } from './completion.js';
import { toDiagnostics } from './diagnostics.js';
import { theme } from './theme.js';

const fromOutside = Annotation.define<boolean>();

export class Editor {
  readonly #view: EditorView;
  readonly #readOnly = new Compartment();

  constructor(parent: HTMLElement, onEdit: (query: string) => void) {
    this.#view = new EditorView({
      parent,
      root: parent.getRootNode() as ShadowRoot,
      extensions: [
        this.#readOnly.of([]),
        StreamLanguage.define(sparql),
        theme,
        lineNumbers(),
        history(),
        indentOnInput(),
        bracketMatching(),
        closeBrackets(),
        autocompletion({ override: [completeSparql], icons: false }),
        placeholder('SELECT * WHERE { ?s ?p ?o } LIMIT 10'),
        keymap.of([
          // With no completion open, Tab leaves the editor.
          { key: 'Tab', run: acceptCompletion },
          { key: 'F8', run: nextDiagnostic },
          // Mod-Enter is the widget's key for Run.
          ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
          ...historyKeymap,
        ]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'SPARQL query', tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(fromOutside))) {
            onEdit(state.doc.toString());
          }
        }),
      ],
    });
  }

  setQuery(query: string): void {
    const { state } = this.#view;
    if (state.doc.eq(state.toText(query))) return;
    this.#view.dispatch({
      changes: { from: 0, to: state.doc.length, insert: query },
      annotations: fromOutside.of(true),
    });
  }

  setReadOnly(readOnly: boolean): void {
    this.#view.dispatch({ effects: this.#readOnly.reconfigure(EditorState.readOnly.of(readOnly)) });
  }

  setError(error: ErrorDetails | undefined): void {
    const { state } = this.#view;
    this.#view.dispatch(setDiagnostics(state, toDiagnostics(state.doc, error)));
  }

  focus(): void {
    this.#view.focus();
  }

  destroy(): void {
    this.#view.destroy();
  }
}

import { javascript } from '@codemirror/lang-javascript';
import { Prec, StateEffect, StateField } from '@codemirror/state';
import { oneDark } from '@codemirror/theme-one-dark';
import { Decoration, EditorView, keymap, type DecorationSet } from '@codemirror/view';
import { basicSetup } from 'codemirror';

const theme = EditorView.theme({
  '&': { height: '100%', backgroundColor: 'transparent' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { font: 'var(--code)' },
  '.cm-content': { padding: '12px 0' },
  '.cm-gutters': { paddingLeft: '8px', backgroundColor: 'var(--panel)' },
  '.cm-activeLine, .cm-activeLineGutter': { backgroundColor: '#ffffff0a' },
  '.cm-line.cm-faultyLine': { backgroundColor: '#ff50602e' },
});

const markFault = StateEffect.define<DecorationSet>();

/** The line that an error points to. It moves with its text. */
const fault = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.find((effect) => effect.is(markFault))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  readonly #view: EditorView;

  /** @param words Offered as completions, beside what the text declares. */
  constructor(parent: Element, text: string, words: string[], onChange: (text: string) => void) {
    const language = javascript({ typescript: true });
    this.#view = new EditorView({
      parent,
      doc: text,
      extensions: [
        // The page plays on this key, and the default keymap would also insert a line.
        keymap.of(['Mod-Enter', 'Ctrl-Enter'].map((key) => ({ key, run: () => true }))),
        basicSetup,
        language,
        language.language.data.of({ autocomplete: words }),
        oneDark,
        Prec.high(theme),
        fault,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'The patch, in TypeScript' }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && onChange(this.text)),
      ],
    });
    this.#view.focus();
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Undo brings the old text back. */
  set text(text: string) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
  }

  /** Highlights a line, counted from 1, and brings it into view. With none it clears that. */
  markLine(line?: number): void {
    const { doc } = this.#view.state;
    const starts = line && line <= doc.lines ? [doc.line(line).from] : [];
    const marks = starts.map((start) => Decoration.line({ class: 'cm-faultyLine' }).range(start));
    const scrolls = starts.map((start) => EditorView.scrollIntoView(start, { yMargin: 40 }));
    this.#view.dispatch({ effects: [markFault.of(Decoration.set(marks)), ...scrolls] });
  }
}

import { acceptCompletion } from "@codemirror/autocomplete";
import { indentWithTab } from "@codemirror/commands";
import { EditorState, Prec, Transaction } from "@codemirror/state";
import { oneDark } from "@codemirror/theme-one-dark";
import { EditorView, type KeyBinding, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";
import { tabMemory } from "../stored.js";
import { box } from "../ui/dom.js";
import { assistance } from "./assistance.js";
import type { ApiName } from "./definitions.js";
import { LANGUAGES, languageOf } from "./languages.js";

export interface CodeEditorOptions {
  /** Its ending chooses the language. */
  readonly name: string;
  readonly text: string;
  readonly api: ApiName;
  /** The name under which the tab remembers where the cursor is, and how far it has scrolled. */
  readonly place: string;
  readonly readOnly?: boolean;
  readonly onChange?: () => void;
  /** Ctrl+S. */
  readonly onSave?: () => void;
  /** Ctrl+Enter. */
  readonly onRun?: () => void;
}

interface Place {
  readonly cursor: number;
  /** The start of the first line in sight, and how many pixels of that line are hidden. */
  readonly top: number;
  readonly hidden: number;
}

const THEME = EditorView.theme({
  "&": { height: "100%", backgroundColor: "var(--page)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--code-font)", lineHeight: "1.55" },
  ".cm-gutters": { backgroundColor: "var(--page)" },
});

function binding(key: string, action: (() => void) | undefined): KeyBinding {
  const run = (): boolean => {
    action?.();
    return true;
  };
  return { key, run };
}

/** Left to replace a selection itself, Chromium adds an inline style for a moment, which the policy reports. */
function typeOverSelection({ inputType, data: text }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  const { from, to, empty } = state.selection.main;
  if (inputType !== "insertText" || text === null || empty || state.readOnly) return false;
  const insert = (): Transaction =>
    state.update(state.replaceSelection(text), { userEvent: "input.type", scrollIntoView: true });
  const handled = state.facet(EditorView.inputHandler).some((handler) => handler(view, from, to, text, insert));
  if (!handled) view.dispatch(insert());
  return true;
}

/** Tab indents. But whoever came in by Tab can go on by it, until they click or press another key. */
const TAB_PASSES = EditorView.domEventObservers({
  focus: ({ relatedTarget }, view) => view.setTabFocusMode(relatedTarget !== null && Number.POSITIVE_INFINITY),
  mouseup: (_, view) => view.setTabFocusMode(false),
});

/** CodeMirror, set up for Lua. */
export class CodeEditor {
  private readonly element = box("code-editor");
  private readonly placeKey: string;
  private readonly view: EditorView;

  constructor({ name, text, api, place, readOnly = false, onChange, onSave, onRun }: CodeEditorOptions) {
    const language = languageOf(name);
    this.placeKey = `place/${place}`;
    // In a shadow root CodeMirror adopts its style sheet. In the page it would add an inline one, against the policy.
    const root = this.element.attachShadow({ mode: "open" });
    this.view = new EditorView({
      root,
      parent: root,
      doc: text,
      extensions: [
        keymap.of([binding("Mod-s", onSave), binding("Mod-Enter", onRun)]),
        basicSetup,
        keymap.of([{ key: "Tab", run: acceptCompletion }, indentWithTab]),
        TAB_PASSES,
        oneDark,
        Prec.high(THEME),
        language ? [LANGUAGES[language], assistance(api, language)] : [],
        // By default a lone CR would count as a line end, and be saved as a different byte.
        EditorState.lineSeparator.of("\n"),
        EditorView.clipboardInputFilter.of((pasted) => pasted.replaceAll("\r\n", "\n")),
        EditorView.domEventHandlers({ beforeinput: typeOverSelection, scroll: () => this.notePlace() }),
        EditorState.readOnly.of(readOnly),
        EditorView.contentAttributes.of({ "aria-label": "Code. Escape and then Tab leaves it." }),
        EditorView.updateListener.of(({ docChanged, selectionSet, transactions }) => {
          if (docChanged) onChange?.();
          if (selectionSet && transactions.some((each) => each.annotation(Transaction.userEvent))) this.notePlace();
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Makes it the contents of `parent`. A browser forgets how far an element had scrolled when it leaves the page. */
  showIn(parent: HTMLElement): void {
    if (this.element.parentNode === parent) return;
    parent.replaceChildren(this.element);
    const { cursor, top, hidden } = tabMemory.get<Place>(this.placeKey) ?? { cursor: 0, top: 0, hidden: 0 };
    const { length } = this.view.state.doc;
    this.view.dispatch({
      selection: { anchor: Math.min(cursor, length) },
      effects: top > 0 ? EditorView.scrollIntoView(Math.min(top, length), { y: "start", yMargin: -hidden }) : [],
    });
  }

  /** Changes only the part that differs, so that the cursor and the view stay where they are. */
  replace(text: string): void {
    const old = this.text;
    const shortest = Math.min(old.length, text.length);
    let [from, tail] = [0, 0];
    while (from < shortest && old[from] === text[from]) from++;
    while (from + tail < shortest && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    this.view.dispatch({ changes: { from, to: old.length - tail, insert: text.slice(from, text.length - tail) } });
  }

  goToLine(line: number): void {
    const { doc } = this.view.state;
    const { from } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    this.view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
    this.focus();
  }

  focus(): void {
    this.view.focus();
    this.view.setTabFocusMode(false);
  }

  destroy(): void {
    this.view.destroy();
  }

  private notePlace(): void {
    const { view } = this;
    if (view.scrollDOM.clientHeight === 0) return;
    const height = view.scrollDOM.getBoundingClientRect().top - view.documentTop;
    const { from, top } = view.lineBlockAtHeight(height);
    tabMemory.set(this.placeKey, { cursor: view.state.selection.main.head, top: from, hidden: height - top });
  }
}

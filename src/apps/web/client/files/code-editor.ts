import { indentWithTab } from "@codemirror/commands";
import { EditorState, Prec, type Transaction } from "@codemirror/state";
import { oneDark } from "@codemirror/theme-one-dark";
import { EditorView, type KeyBinding, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";
import { box } from "../ui/dom.js";
import { languageFor } from "./languages.js";

export interface CodeEditorOptions {
  /** Its ending chooses the language. */
  readonly name: string;
  readonly text: string;
  readonly readOnly?: boolean;
  readonly onChange?: () => void;
  /** Ctrl+S. */
  readonly onSave?: () => void;
  /** Ctrl+Enter. */
  readonly onRun?: () => void;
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

/** CodeMirror, set up for Lua. */
export class CodeEditor {
  readonly element = box("code-editor");
  private readonly view: EditorView;

  constructor({ name, text, readOnly = false, onChange, onSave, onRun }: CodeEditorOptions) {
    // In a shadow root CodeMirror adopts its style sheet. In the page it would add an inline one, against the policy.
    const root = this.element.attachShadow({ mode: "open" });
    this.view = new EditorView({
      root,
      parent: root,
      doc: text,
      extensions: [
        keymap.of([binding("Mod-s", onSave), binding("Mod-Enter", onRun)]),
        basicSetup,
        keymap.of([indentWithTab]),
        oneDark,
        Prec.high(THEME),
        languageFor(name),
        // By default a lone CR would count as a line end, and be saved as a different byte.
        EditorState.lineSeparator.of("\n"),
        EditorView.clipboardInputFilter.of((pasted) => pasted.replaceAll("\r\n", "\n")),
        EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
        EditorState.readOnly.of(readOnly),
        EditorView.contentAttributes.of({ "aria-label": "Code" }),
        EditorView.updateListener.of((update) => update.docChanged && onChange?.()),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  focus(): void {
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }
}

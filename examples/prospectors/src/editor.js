import { indentWithTab } from "@codemirror/commands";
import { StreamLanguage } from "@codemirror/language";
import { lua } from "@codemirror/legacy-modes/mode/lua";
import { setDiagnostics } from "@codemirror/lint";
import { oneDark } from "@codemirror/theme-one-dark";
import { keymap } from "@codemirror/view";
import { basicSetup, EditorView } from "codemirror";

export function createEditor(parent, text, { onChange, onApply }) {
  const apply = () => {
    onApply();
    return true;
  };
  const view = new EditorView({
    parent,
    doc: text,
    extensions: [
      keymap.of([{ key: "Mod-Enter", run: apply }, indentWithTab]),
      basicSetup,
      oneDark,
      EditorView.lineWrapping,
      StreamLanguage.define(lua),
      EditorView.contentAttributes.of({ "aria-label": "Your script" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
    ],
  });
  return {
    read: () => view.state.doc.toString(),

    /** Underlines the line of a `ScriptError`, or with none, nothing. */
    mark(error) {
      const { doc } = view.state;
      const line = error?.line && doc.line(Math.min(error.line, doc.lines));
      const marks = line ? [{ from: line.from, to: line.to, severity: "error", message: error.message }] : [];
      view.dispatch(setDiagnostics(view.state, marks));
    },
  };
}

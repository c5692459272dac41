/** Completion, help for the name or the call at the cursor, and the marking of syntax errors. */
import { type CompletionContext, type CompletionResult, completeAnyWord } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import { type Diagnostic, forEachDiagnostic, linter } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, hoverTooltip, type Panel, showPanel } from "@codemirror/view";
import { box, element, fill } from "../ui/dom.js";
import { type ApiName, CHAIN, definitionsOf, type Member } from "./definitions.js";
import type { Language } from "./languages.js";
import { findSyntaxProblem } from "./syntax.js";

/** An expression, a dot or colon, and as much of a name as there is, at the end of a text. */
const ACCESS = new RegExp(String.raw`(?:(${CHAIN})[.:])?(\w*)$`);

/** How much of a line is read backward from the cursor. */
const REACH = 200;

const KEYWORDS =
  "break elseif false function local repeat return true until while and do else end for if in nil not or then";

const textBefore = (state: EditorState, position: number): string =>
  state.sliceDoc(Math.max(state.doc.lineAt(position).from, position - REACH), position);

function signatureOf({ parameters, type }: Member): string {
  const call = parameters ? `(${parameters.join(", ")})` : "";
  return ["", "nil", "any ..."].includes(type) ? call : `${call}: ${type}`;
}

const helpFor = (member: Member): HTMLElement =>
  box("cm-help", element("code", {}, member.name + signatureOf(member)), " ", member.doc);

async function complete(api: ApiName, context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit } = context;
  const line = textBefore(state, pos);
  const [, chain = "", word] = ACCESS.exec(line) as RegExpExecArray;
  const isProse = /comment|string/.test(syntaxTree(state).resolveInner(pos, -1).name);
  if (isProse || /^\d/.test(word) || (!chain && !word && !explicit)) return null;
  const members = (await definitionsOf(api)).membersOf(chain, state.sliceDoc(0, pos));
  const options = members.map((member) => ({
    label: member.name,
    type: member.parameters ? "function" : "variable",
    info: () => helpFor(member),
  }));
  const known = new Set(members.map(({ name }) => name));
  const keywords = chain ? [] : KEYWORDS.split(" ");
  const written =
    chain && known.size > 0 ? [] : ((await completeAnyWord(context))?.options ?? []).map(({ label }) => label);
  const others = [...new Set([...keywords, ...written])].filter((label) => !known.has(label));
  // Enter after a whole word must start a new line, and not take a longer word.
  if (!explicit && (known.has(word) || others.includes(word))) return null;
  return { from: pos - word.length, options: [...options, ...others.map((label) => ({ label, boost: -1 }))] };
}

/** The member whose name ends at `end`. */
async function memberAt(api: ApiName, state: EditorState, end: number): Promise<Member | undefined> {
  const [, chain = "", word] = ACCESS.exec(textBefore(state, end)) as RegExpExecArray;
  if (!word) return undefined;
  return (await definitionsOf(api)).membersOf(chain, state.sliceDoc(0, end)).find(({ name }) => name === word);
}

/** The member that the cursor is on, or else the function whose arguments it is among. */
async function memberAtCursor(api: ApiName, state: EditorState): Promise<Member | undefined> {
  const { head } = state.selection.main;
  const named = await memberAt(api, state, state.wordAt(head)?.to ?? head);
  const call = /\((?:[^()]|\([^()]*\))*$/.exec(textBefore(state, head));
  return named ?? (call ? memberAt(api, state, head - call[0].length) : undefined);
}

/** Below the code: the syntax error, which a click goes to, and the help. */
function notes(api: ApiName, view: EditorView): Panel {
  const [problems, help] = [box("cm-problems"), box("cm-cursor-help")];
  const linkTo = ({ message }: Diagnostic, anchor: number): HTMLElement => {
    const onclick = (): void => {
      view.dispatch({ selection: { anchor }, scrollIntoView: true });
      view.focus();
    };
    return element("button", { type: "button", onclick }, `Line ${view.state.doc.lineAt(anchor).number}: ${message}`);
  };
  return {
    dom: box("", problems, help),
    async update({ state, transactions }) {
      if (transactions.length === 0) return;
      const links: HTMLElement[] = [];
      forEachDiagnostic(state, (diagnostic, from) => links.push(linkTo(diagnostic, from)));
      fill(problems, ...links);
      const member = await memberAtCursor(api, state);
      if (state === view.state) fill(help, member && helpFor(member));
    },
  };
}

function diagnose({ doc }: EditorState, language: Language): Diagnostic[] {
  const problem = findSyntaxProblem(doc.toString(), language);
  if (!problem) return [];
  const { from, to, text } = doc.line(Math.min(problem.line, doc.lines));
  return [{ from: from + text.length - text.trimStart().length, to, severity: "error", message: problem.message }];
}

const THEME = EditorView.theme({
  // The usual underline is a picture in a data URL, which the policy forbids.
  ".cm-lintRange.cm-lintRange-error": { backgroundImage: "none", textDecoration: "underline wavy var(--danger)" },
  ".cm-help": { maxWidth: "70ch", padding: "4px 8px", whiteSpace: "normal" },
  ".cm-help code": { color: "var(--accent)", fontFamily: "var(--code-font)" },
  ".cm-cursor-help .cm-help": { maxWidth: "none", maxHeight: "5em", overflowY: "auto" },
  ".cm-problems button": {
    width: "100%",
    padding: "4px 8px",
    border: "0",
    background: "none",
    color: "var(--danger)",
    font: "inherit",
    textAlign: "left",
    cursor: "pointer",
  },
});

export function assistance(api: ApiName, language: Language): Extension {
  void definitionsOf(api);
  const languageData = [{ autocomplete: (context: CompletionContext) => complete(api, context) }];
  return [
    THEME,
    EditorState.languageData.of(() => languageData),
    linter(({ state }) => diagnose(state, language), { delay: 400 }),
    showPanel.of((view) => notes(api, view)),
    hoverTooltip(async ({ state }, position) => {
      const word = state.wordAt(position);
      const member = word && (await memberAt(api, state, word.to));
      return member ? { pos: word.from, end: word.to, above: true, create: () => ({ dom: helpFor(member) }) } : null;
    }),
  ];
}

/** Runs a program from the editor, and leads from its error back to the line. */
import { fromUnicode } from "../../../../computer/terminal/charset.js";
import type { Editor } from "../files/editor.js";
import { displayPath } from "../files/paths.js";
import { button } from "../ui/controls.js";
import { askToRisk } from "../ui/dialog.js";
import { box, fill } from "../ui/dom.js";
import type { Console } from "./console.js";
import type { Remote } from "./remote.js";

/** The start of an error's message. A narrow screen may have broken it anywhere. */
const ERROR_PLACE = /^\/([^:\n]+(?:\n[^:\n/>]*)??):\n?(\d+)\n?:/gm;

/** Only a shell at its prompt takes the request, so nothing is ever typed into another program. */
export async function runProgram(remote: Remote, path: string): Promise<void> {
  const start = async (): Promise<boolean> => (await remote.request("run", { path })).isStarted;
  if (await start()) return;
  const obstacle = `${displayPath(path)} cannot start while it is in the terminal. What it has not saved will be lost.`;
  if (!(await askToRisk("Terminate the running program?", obstacle, "Terminate and run"))) return;
  remote.input({ type: "terminate", sparesShell: true });
  if (!(await start())) throw new Error("The running program does not stop. Leave it, or reboot the computer.");
}

/** A button for the last error on the screen, while there is one. */
export function errorLink(terminal: Console, editor: Editor): HTMLElement {
  const link = box("error-link");
  terminal.onText((text) => {
    const [, shown, line] = [...text.matchAll(ERROR_PLACE)].at(-1) ?? [];
    const path = shown && fromUnicode(shown.replace("\n", ""));
    const label = path ? `Go to line ${line} of ${displayPath(path)}` : "";
    if (label !== link.textContent)
      fill(link, label !== "" && button({ label, icon: "edit", run: () => editor.open(path as string, Number(line)) }));
  });
  return link;
}

/** What the dialogs say and offer. */

import type { ComputerView, NewKind } from "../../protocol/site-view.js";
import type { App } from "./app.js";
import type { Choice, DialogContent } from "./dialog.js";
import { nameOf } from "./panes.js";

const CANCEL: Choice = { key: "n", label: "Cancel", run: () => {} };
const NEW_COMPUTERS: [key: string, kind: NewKind, label: string][] = [
  ["c", "computer", "Add a computer"],
  ["t", "turtle", "Add a turtle"],
  ["p", "pocket", "Add a pocket computer"],
];

export function help(reportsEveryKey: boolean): DialogContent {
  return {
    title: "Help",
    text: [
      "Type help at a computer's prompt for its own manual, programs for what it can run, or edit hello to write one.",
      "",
      ["Ctrl+T", "Terminate the running program"],
      ["Ctrl+R", "Reboot the computer"],
      ["Ctrl+Q", "Quit Moonrack"],
      reportsEveryKey
        ? ["Ctrl", "Works alone here, as in edit's menu"]
        : ["F2", "Press Ctrl alone, as edit's menu needs"],
      [
        "F3",
        "Menu: add and remove computers and monitors, act as the player, see events, switch off, suspend, send one of these keys",
      ],
      ["F4, Shift+F4", "Next and previous tab; Alt+1 to Alt+9 pick one"],
      ["F5", "Fill the window, or go back to the game's size"],
      ["Shift+arrows", "Scroll a screen that is too large to show whole"],
      ["Mouse", "Click, drag and scroll; a click touches a monitor"],
      ["Shift+drag", "Select text to copy, in most terminals"],
    ],
  };
}

export function rebootQuestion(computer: ComputerView): DialogContent {
  return {
    title: `Reboot ${nameOf(computer)}?`,
    text: ["Its programs will stop. Its files stay."],
    choices: [{ key: "y", label: "Reboot", run: () => computer.power("reboot") }, CANCEL],
  };
}

function removalQuestion(computer: ComputerView): DialogContent {
  return {
    title: `Remove ${nameOf(computer)}?`,
    text: ["It will be switched off and its tab closed. Its disk is kept."],
    choices: [CANCEL, { key: "y", label: "Remove", run: () => computer.remove?.() }],
  };
}

export function menu(app: App): DialogContent {
  const { view, desk, display } = app;
  const choices: Choice[] = [];
  const offer = (key: string, label: string, run: () => unknown): unknown => choices.push({ key, label, run });

  for (const [key, kind, label] of NEW_COMPUTERS) {
    offer(key, label, async () => {
      const id = await view.add(kind);
      desk.focusOnceShown(({ computer }) => computer.id === id);
    });
  }
  const focused = desk.focused();
  if (focused) {
    const { computer, monitor } = focused;
    const name = nameOf(computer);
    offer("m", `Add a monitor to ${name}`, async () => {
      const added = await computer.addMonitor();
      desk.focusOnceShown((pane) => pane.computer.id === computer.id && pane.monitor?.name === added);
    });
    if (monitor?.remove) offer("r", `Remove ${focused.tab}`, () => monitor.remove?.());
    if (!monitor && computer.remove) offer("r", `Remove ${name}…`, () => app.open(removalQuestion(computer)));
    if (computer.info.on) offer("o", `Switch off ${name}`, () => computer.power("off"));
    else offer("o", `Switch on ${name}`, () => computer.power("on"));
    offer("a", "Act as the player, or stop", () => app.togglePlayer());
    offer("k", "Send the next key to the computer", () => app.passNextKey());
  }
  if (view.site) offer("e", "Show or hide events and rednet messages", () => app.toggleTraffic());
  if (process.platform !== "win32") offer("z", "Suspend to the shell", () => display.suspend());
  offer("q", "Quit", () => display.close());
  return { title: "Menu", choices };
}

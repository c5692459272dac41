/** What the dialogs say and offer. */

import type { Backend, ComputerHandle, NewKind } from "./backend.js";
import type { Desk } from "./desk.js";
import type { Choice, DialogContent } from "./dialog.js";
import { nameOf } from "./panes.js";

/** What the menu's choices act on. */
export interface MenuHost {
  readonly backend: Backend;
  readonly desk: Desk;
  open(dialog: DialogContent): void;
  tell(text: string): void;
  passNextKey(): void;
  suspend(): unknown;
  askToQuit(): void;
}

const CANCEL: Choice = { key: "n", label: "Cancel", run: () => {} };
const IN_MEMORY = "Its disk is only in memory, and its files will be lost.";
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
      ["F3", "Menu: add and remove computers and monitors, switch off, suspend, send one of these keys"],
      ["F4, Shift+F4", "Next and previous tab; Alt+1 to Alt+9 pick one"],
      ["F5", "Fill the window, or go back to the game's size"],
      ["Shift+arrows", "Scroll a screen that is too large to show whole"],
      ["Mouse", "Click, drag and scroll; a click touches a monitor"],
      ["Shift+drag", "Select text to copy, in most terminals"],
    ],
  };
}

export function rebootQuestion(computer: ComputerHandle): DialogContent {
  return {
    title: `Reboot ${nameOf(computer)}?`,
    text: ["Its programs will stop. Its files stay."],
    choices: [{ key: "y", label: "Reboot", run: () => computer.reboot() }, CANCEL],
  };
}

export function quitQuestion(atRisk: ComputerHandle, quit: () => void): DialogContent {
  return {
    title: "Quit?",
    text: [
      `There are files on ${nameOf(atRisk)}. Its disk is only in memory, and they will be lost if the folder changes.`,
    ],
    choices: [CANCEL, { key: "y", label: "Quit", run: quit }],
  };
}

function removalQuestion(computer: ComputerHandle): DialogContent {
  return {
    title: `Remove ${nameOf(computer)}?`,
    text: [
      `It will be switched off and its tab closed. ${computer.temporaryFiles === undefined ? "Its disk is kept." : IN_MEMORY}`,
    ],
    choices: [CANCEL, { key: "y", label: "Remove", run: () => computer.remove?.() }],
  };
}

export function menu(host: MenuHost): DialogContent {
  const { backend, desk } = host;
  const choices: Choice[] = [];
  const offer = (key: string, label: string, run: () => unknown): unknown => choices.push({ key, label, run });

  for (const [key, kind, label] of backend.add ? NEW_COMPUTERS : []) {
    offer(key, label, async () => {
      const id = await backend.add?.(kind);
      const pane = desk.panes().find(({ computer }) => computer.id === id);
      desk.focus(pane);
      if (pane?.computer.temporaryFiles !== undefined)
        host.tell("Its disk is only in memory. Start with --world FILE to keep it.");
    });
  }
  const focused = desk.focused();
  if (focused) {
    const { computer, monitor } = focused;
    const name = nameOf(computer);
    if (computer.addMonitor) {
      offer("m", `Add a monitor to ${name}`, async () => {
        const added = await computer.addMonitor?.();
        desk.focus(desk.panes().find((pane) => pane.computer.id === computer.id && pane.monitor?.name === added));
      });
    }
    if (monitor?.remove) offer("r", `Remove ${focused.tab}`, () => monitor.remove?.());
    if (!monitor && computer.remove) offer("r", `Remove ${name}…`, () => host.open(removalQuestion(computer)));
    if (computer.isOn) offer("o", `Switch off ${name}`, () => computer.shutdown());
    else offer("o", `Switch on ${name}`, () => computer.turnOn());
    offer("k", "Send the next key to the computer", () => host.passNextKey());
  }
  if (process.platform !== "win32") offer("z", "Suspend to the shell", () => host.suspend());
  offer("q", "Quit", () => host.askToQuit());
  return { title: "Menu", choices };
}

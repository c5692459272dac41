import "./workspace.css";
import { Editor } from "../files/editor.js";
import { FileTree } from "../files/tree.js";
import { type Action, button, menuButton } from "../ui/controls.js";
import { copyText } from "../ui/dialog.js";
import { box, type Child } from "../ui/dom.js";
import { toast } from "../ui/toast.js";
import { inventoryPanel } from "../world/contents.js";
import { worldLink } from "../world/link.js";
import { Console } from "./console.js";
import { devicePanels, mapPanel } from "./devices.js";
import { usageGraphs } from "./graphs.js";
import { Guide } from "./guide.js";
import { managementOf } from "./manage.js";
import { nameplate } from "./nameplate.js";
import { pauseNotice } from "./pause-notice.js";
import { powerButtons } from "./power.js";
import type { Remote } from "./remote.js";
import { errorLink, runProgram } from "./running.js";
import { shareAction } from "./share.js";

/** A wide window shows these side by side, and a narrow one shows one at a time. */
const PANES = ["Screen", "Files", "Editor"] as const;
type Pane = (typeof PANES)[number];

/** Everything on one computer's page. */
export function workspace(remote: Remote): Child[] {
  const terminal = new Console(remote);
  const devices = devicePanels(remote);
  if (remote.info.kind === "turtle") devices.append(mapPanel(remote, worldLink(remote)), inventoryPanel(remote));
  const screens = box("screens", box("screen-grid", terminal.element, devices, usageGraphs(remote)));
  const panes = box("panes", screens);
  const tabs = PANES.map((pane) => button({ label: pane, run: () => show(pane) }));
  const show = (pane: Pane): void => {
    panes.dataset.shown = pane;
    for (const [index, tab] of tabs.entries()) tab.ariaPressed = String(PANES[index] === pane);
  };

  const help: Action[] = [];
  if (remote.mayControl) {
    const editor = new Editor(remote, {
      saved: () => tree.refresh(),
      opened: () => show("Editor"),
      async run(path) {
        show("Screen");
        await runProgram(remote, path);
        terminal.focusWithoutKeyboard();
      },
    });
    const tree = new FileTree(remote, editor);
    const guide = new Guide(remote, editor);
    const showGuide = (): void => {
      show("Screen");
      guide.show();
    };
    help.push({ label: "First steps", icon: "help", run: showGuide });
    terminal.element.after(errorLink(terminal, editor), guide.element);
    // The terminal is not yet in the page.
    queueMicrotask(() => terminal.focusWithoutKeyboard());
    panes.prepend(tree.element, editor.element);
  }
  remote.observe(() => {
    document.title = `${remote.name} · Moonrack`;
  });
  remote.on("advice", ({ message }) => toast(message, "error"));
  remote.watch();
  show("Screen");
  return [toolbar(remote, terminal, help), pauseNotice(remote), remote.mayControl && box("pane-tabs", ...tabs), panes];
}

function toolbar(remote: Remote, terminal: Console, help: readonly Action[]): HTMLElement {
  const menu = menuButton({ label: "Manage", icon: "more" }, () => [
    { label: "Copy the screen's text", icon: "copy", run: () => copyText(terminal.text) },
    document.fullscreenEnabled && { label: "Full screen", icon: "fullScreen", run: () => terminal.fillDisplay() },
    ...help,
    ...managementOf(remote),
  ]);
  const share =
    remote.info.access === "owner" && !remote.session.user.isLocal && button(shareAction(remote), "wide-only");
  return box("toolbar", nameplate(remote), ...(remote.mayControl ? powerButtons(remote) : []), share, menu);
}

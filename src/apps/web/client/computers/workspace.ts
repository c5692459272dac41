import "./workspace.css";
import { Editor } from "../files/editor.js";
import { FileTree } from "../files/tree.js";
import { button, menuButton } from "../ui/controls.js";
import { copyText } from "../ui/dialog.js";
import { box, type Child } from "../ui/dom.js";
import { toast } from "../ui/toast.js";
import { Console } from "./console.js";
import { devicePanels } from "./devices.js";
import { usageGraphs } from "./graphs.js";
import { managementOf } from "./manage.js";
import { nameplate } from "./nameplate.js";
import { powerButtons } from "./power.js";
import type { Remote } from "./remote.js";
import { shareAction } from "./share.js";

/** A wide window shows these side by side, and a narrow one shows one at a time. */
const PANES = ["Screen", "Files", "Editor"] as const;
type Pane = (typeof PANES)[number];

/** Everything on one computer's page. */
export function workspace(remote: Remote): Child[] {
  const terminal = new Console(remote);
  const screens = box("screens", box("screen-grid", terminal.element, usageGraphs(remote), devicePanels(remote)));
  const panes = box("panes", screens);
  const tabs = PANES.map((pane) => button({ label: pane, run: () => show(pane) }));
  const show = (pane: Pane): void => {
    panes.dataset.shown = pane;
    for (const [index, tab] of tabs.entries()) tab.ariaPressed = String(PANES[index] === pane);
  };

  if (remote.mayControl) {
    const editor = new Editor(remote, {
      saved: () => tree.refresh(),
      run(command) {
        show("Screen");
        terminal.enter(command);
      },
    });
    const tree = new FileTree(remote, {
      open: (path) => editor.open(path).then(() => show("Editor")),
      moved: (from, to) => editor.followMove(from, to),
      deleted: (path) => editor.followDeletion(path),
    });
    panes.prepend(tree.element, editor.element);
  }
  remote.observe(() => {
    document.title = `${remote.name} · Moonrack`;
  });
  remote.on("advice", ({ message }) => toast(message, "error"));
  remote.watch();
  show("Screen");
  return [toolbar(remote, terminal), remote.mayControl && box("pane-tabs", ...tabs), panes];
}

function toolbar(remote: Remote, terminal: Console): HTMLElement {
  const menu = menuButton({ label: "Manage", icon: "more" }, () => [
    { label: "Copy the screen's text", icon: "copy", run: () => copyText(terminal.text) },
    document.fullscreenEnabled && { label: "Full screen", icon: "fullScreen", run: () => terminal.fillDisplay() },
    ...managementOf(remote),
  ]);
  const share = remote.info.access === "owner" && button(shareAction(remote), "wide-only");
  return box("toolbar", nameplate(remote), ...(remote.mayControl ? powerButtons(remote, terminal) : []), share, menu);
}

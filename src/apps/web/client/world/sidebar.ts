/** What stands beside the 3D view: the thing that was chosen, with its terminal, and other ways to choose one. */
import type { Target } from "../../../../site/player/messages.js";
import type { Position } from "../../../../world/position.js";
import { Console } from "../computers/console.js";
import { powerButtons } from "../computers/power.js";
import { computerName, Remote } from "../computers/remote.js";
import { actionRow, button, field, textInput } from "../ui/controls.js";
import { box, element, fill } from "../ui/dom.js";
import { inspector } from "./inspector.js";
import { plain } from "./names.js";

const HINT =
  "Click a block to inspect it. Drag to orbit, and scroll to zoom. When you follow nobody, drag with the right button to move.";

const HOLDS_ITEMS = /chest|drive|barrel|furnace|smoker|hopper|shulker/;

export interface Choice extends Target {
  /** The one that stands there, or whose peripheral it is. */
  readonly computer?: number | undefined;
  /** The empty place in front of the face that was clicked. */
  readonly before?: Position | undefined;
}

function terminalOf(remote: Remote): HTMLElement {
  const terminal = new Console(remote);
  remote.watch();
  return box("stack", terminal.element, box("badges", ...powerButtons(remote)));
}

export class Sidebar {
  readonly element: HTMLElement;
  private readonly details = box("stack");
  private shown = new AbortController();

  constructor(
    private readonly remote: Remote,
    lookAt: (at: Position) => void,
    choose: (choice: Choice) => void,
  ) {
    const place = textInput({ placeholder: "0 64 0" });
    const look = (): void => {
      const numbers = place.value.match(/[^\s,]+/g)?.map(Number) ?? [];
      if (numbers.length !== 3 || !numbers.every(Number.isInteger)) {
        throw new Error("A position is three whole numbers: x, y and z.");
      }
      lookAt([numbers[0], numbers[1], numbers[2]]);
    };
    this.element = element(
      "aside",
      { className: "stack" },
      this.details,
      box("stack others", actionRow("Look", look, field("Position", place)), this.peripherals(choose)),
    );
    this.show(undefined);
  }

  /** A computer that is the user's own is shown by its id, so its panel goes with it when it moves. */
  show(choice: Choice | undefined): void {
    this.shown.abort();
    this.shown = new AbortController();
    if (!choice) return void fill(this.details, element("p", { className: "muted hint" }, HINT));
    const { at, peripheral, computer, before } = choice;
    const { session, info, signal } = this.remote;
    const known = computer === undefined ? undefined : session.computers.get(computer);
    const own = known?.access === "owner" ? known : undefined;
    const remote = new Remote(session, own ?? info, AbortSignal.any([signal, this.shown.signal]));
    const terminal = own && !peripheral && terminalOf(remote);
    const moves = own?.kind === "turtle" || own?.kind === "pocket";
    fill(this.details, terminal, inspector(remote, peripheral ? { peripheral } : moves ? {} : { at }, before));
  }

  /** Chests and drives that are attached to a computer, or lie on its cable, may have no block to click. */
  private peripherals(choose: (choice: Choice) => void): HTMLElement {
    const list = box("badges");
    const { session, signal } = this.remote;
    session.observe(() => {
      const buttons = [...session.computers.values()]
        .filter(({ access, world }) => access === "owner" && world === this.remote.info.world)
        .flatMap((info) =>
          info.devices
            .filter(({ type }) => HOLDS_ITEMS.test(type))
            .map(({ name, type }) =>
              button({
                label: `${computerName(info)}: ${name}${name.includes(type) ? "" : ` (${plain(type)})`}`,
                run: () => choose({ computer: info.id, peripheral: name }),
              }),
            ),
        );
      if (buttons.map((each) => each.textContent).join("") !== list.textContent) fill(list, ...buttons);
    }, signal);
    return list;
  }
}

/** The panel that shows a block, a turtle or a peripheral as it changes, and lets the player act on it. */
import type { Inspection, Target } from "../../../../site/player/messages.js";
import { AIR } from "../../../../world/block.js";
import { DIRECTIONS, type Position, step } from "../../../../world/position.js";
import { computerName, type Remote } from "../computers/remote.js";
import { actionRow, button, field, numberInput, textInput } from "../ui/controls.js";
import { askToRisk } from "../ui/dialog.js";
import { box, type Child, element, fill, span } from "../ui/dom.js";
import { Contents } from "./contents.js";
import { asName, plain } from "./names.js";
import { watchTarget } from "./watch.js";

const USABLE = /lever|button|door|gate|repeater|comparator|wired_modem|cable/;

function describe(seen: Inspection, { session }: Remote): Child[] {
  const { name, at, state, computer, drive, text = [], litter = [] } = seen;
  const states = Object.entries(state).map(([key, value]) => span("badge", `${key}: ${value}`));
  const line = (words: string): HTMLElement => element("p", {}, words);
  const known = computer && session.computers.get(computer.id);
  return [
    element("h2", {}, known ? computerName(known) : computer?.label || plain(name)),
    element("p", { className: "muted" }, [name, at?.join(", ")].filter(Boolean).join(" at ")),
    states.length > 0 && box("badges", ...states),
    known && element("a", { href: `#/computers/${known.id}` }, "Open its page"),
    drive && line(drive.disk === undefined ? "It has no disk." : `It has disk ${drive.disk}.`),
    ...text.map(line),
    litter.length > 0 && line(`Lying here: ${litter.map((stack) => `${stack.count} ${plain(stack.name)}`).join(", ")}`),
  ];
}

/** It asks first if more would be lost than a block. */
async function breakBlock(remote: Remote, target: Target): Promise<void> {
  const seen = await remote.request("inspect", target);
  const isPrecious = seen.computer !== undefined || seen.slots?.some(Boolean);
  const loss = "You carry nothing, so it will be gone, with all that it holds.";
  if (isPrecious && !(await askToRisk(`Break the ${plain(seen.name)}?`, loss, "Break"))) return;
  // A turtle may have moved meanwhile.
  const { at } = await remote.request("inspect", target);
  if (at) await remote.request("breakBlock", { at });
}

/** Puts a block or a pocket computer in an empty place. `beside` is the block whose face was clicked. */
function placing(remote: Remote, at: Position, beside: Position): HTMLElement {
  const { session } = remote;
  const face = DIRECTIONS.find((direction) => `${step(beside, direction)}` === `${at}`);
  const block = textInput({ placeholder: "lever" });
  const place = (): unknown => remote.request("placeBlock", { at, block: asName(block.value), face });
  const carries = [...session.computers.values()]
    .filter(({ kind, access }) => kind === "pocket" && access === "owner")
    .map((pocket) =>
      button({
        label: `Bring ${computerName(pocket)} here`,
        run: () => session.request("carry", { computer: pocket.id, to: at }),
      }),
    );
  return box("stack", actionRow("Place", place, field(`Block for ${at.join(", ")}`, block)), box("badges", ...carries));
}

/** `before` is the empty place in front of the face that was clicked. */
export function inspector(remote: Remote, target: Target, before?: Position): HTMLElement {
  const { at } = target;
  const summary = box("summary");
  const contents = new Contents(remote, target);
  const [item, disk] = [textInput({ placeholder: "bone meal" }), numberInput(0, { least: 0 })];
  const use = button({ label: "Use", run: () => at && remote.request("useBlock", { at }) });
  const remove = button({ label: "Break", run: () => breakBlock(remote, target) });
  const eject = button({ label: "Eject", run: () => remote.request("setDisk", target) });
  const insert = (): unknown => remote.request("setDisk", { ...target, disk: disk.valueAsNumber });
  const apply = (): unknown => at && remote.request("useBlock", { at, item: asName(item.value) });
  const inserting = actionRow("Insert", insert, field("Disk", disk));
  const applying = actionRow("Apply", apply, field("Use something on it", item));
  const filling = at ? placing(remote, before ?? at, at) : box("");
  const actions = box("stack", contents.element, inserting, filling, applying, box("badges", use, eject, remove));
  actions.hidden = true;

  watchTarget(remote, target, (seen) => {
    actions.hidden = typeof seen === "string";
    if (typeof seen === "string") return void fill(summary, element("p", { className: "problem" }, seen));
    const { name, isCreative, drive } = seen;
    fill(summary, ...describe(seen, remote));
    contents.show(seen);
    use.hidden = !at || !USABLE.test(name);
    remove.hidden = !seen.at || !isCreative || name === AIR || name === "pocket";
    inserting.hidden = !drive || !remote.session.user.isLocal;
    eject.hidden = drive?.disk === undefined;
    applying.hidden = !at || !isCreative || name === AIR || seen.slots !== undefined;
    filling.hidden = !at || !isCreative || (!before && name !== AIR);
  });
  return box("stack", summary, actions);
}

/** Panels that show a block, a turtle or a peripheral as it changes, and let the player act on it. */
import "./world.css";
import { messageOf } from "../../../../base/errors.js";
import type { Inspection, StackView, Target } from "../../../../site/player/messages.js";
import { DIRECTIONS, type Position, step } from "../../../../world/position.js";
import type { Remote } from "../computers/remote.js";
import { button, field, textInput } from "../ui/controls.js";
import { box, type Child, element, fill, span } from "../ui/dom.js";
import { attempt, toast } from "../ui/toast.js";
import { colourOf } from "./colours.js";

const POLL_MS = 400;
const USABLE = /lever|button|door|gate|repeater|comparator|wired_modem|cable/;

const plain = (name: string): string => name.replace(/^.*:/, "").replaceAll("_", " ");

/** People write "Oak Log". */
const asName = (text: string): string =>
  text
    .trim()
    .toLowerCase()
    .replace(/ +(?![^[]*\])/g, "_");

const countInput = (value: number, min: number): HTMLInputElement =>
  textInput({ type: "number", value: String(value), min: String(min) });

/** A line of inputs with a button. */
function actionRow(label: string, run: () => unknown, ...fields: Child[]): HTMLElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void attempt(run);
  };
  return element("form", { className: "action-row", onsubmit }, ...fields, element("button", {}, label));
}

/** Calls `show` whenever the target looks different, until the remote's signal aborts. */
async function watch(remote: Remote, target: Target, show: (seen: Inspection | string) => void): Promise<void> {
  let last = "";
  while (!remote.signal.aborted) {
    if (remote.session.isConnected && !document.hidden) {
      const seen = await remote.request("inspect", target).catch(messageOf);
      const text = JSON.stringify(seen);
      if (text !== last && !remote.signal.aborted) show(seen);
      last = text;
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** Slots, which give up their items at a click, a turtle's fuel, and the way to give more. */
class Contents {
  readonly element: HTMLElement;
  private readonly slots = box("slots");
  private readonly facts = element("p", { className: "muted" });
  private readonly giving: HTMLElement;
  private readonly fuelling: HTMLElement;

  constructor(
    private readonly remote: Remote,
    private readonly target: Target,
  ) {
    const [item, count, fuel] = [textInput({ placeholder: "coal" }), countInput(64, 1), countInput(1000, 0)];
    const give = async (): Promise<void> => {
      const wanted = count.valueAsNumber;
      const given = await remote.request("give", { ...target, name: asName(item.value), count: wanted });
      if (given.count < wanted) toast(`There was room for only ${given.count}.`);
    };
    const setFuel = (): unknown => remote.request("setFuel", { ...target, fuel: fuel.valueAsNumber });
    this.giving = actionRow("Give", give, field("Item", item), field("Count", count));
    this.fuelling = actionRow("Set fuel", setFuel, field("Fuel", fuel));
    this.element = box("stack", this.facts, this.slots, this.giving, this.fuelling);
    this.element.hidden = true;
  }

  show({ slots, computer, isCreative }: Inspection): void {
    const turtle = computer?.turtle;
    const mayGive = isCreative && this.remote.mayControl;
    this.element.hidden = !slots;
    this.facts.hidden = !turtle;
    this.giving.hidden = !mayGive;
    this.fuelling.hidden = !mayGive || !turtle;
    this.slots.classList.toggle("turtle", turtle !== undefined);
    // The buttons stay, so that a click is not lost when a busy turtle's items change under it.
    while (this.slots.childElementCount > (slots?.length ?? 0)) this.slots.lastElementChild?.remove();
    for (const [index, stack] of (slots ?? []).entries()) this.showSlot(index + 1, stack, turtle?.selected);
    if (!turtle) return;
    const { fuel, fuelLimit, left, right } = turtle;
    const hands = `Left: ${plain(left ?? "nothing")} · Right: ${plain(right ?? "nothing")}`;
    fill(this.facts, `Fuel: ${fuel === "unlimited" ? fuel : `${fuel} of ${fuelLimit}`}`, element("br"), hands);
  }

  private showSlot(slot: number, stack: StackView | null, selected: number | undefined): void {
    const { remote, target, slots } = this;
    const take = (): unknown => remote.request("take", { ...target, slot });
    const cell = (slots.children[slot - 1] ??
      slots.appendChild(button({ label: "", run: take }, "slot"))) as HTMLButtonElement;
    const name = stack && (stack.label ?? plain(stack.name));
    cell.title = cell.ariaLabel = stack ? `Take ${stack.count} ${name} from slot ${slot}` : `Slot ${slot} is empty`;
    cell.disabled = !stack || !remote.mayControl;
    cell.ariaCurrent = slot === selected ? "true" : null;
    cell.style.setProperty("--item", stack ? `#${colourOf(stack.name).toString(16).padStart(6, "0")}` : "transparent");
    fill(cell, ...(stack ? [span("item", name ?? ""), span("count", String(stack.count))] : []));
  }
}

/** A turtle's own inventory and fuel, for its page. */
export function inventoryPanel(remote: Remote): HTMLElement {
  const contents = new Contents(remote, {});
  void watch(remote, {}, (seen) => typeof seen !== "string" && contents.show(seen));
  return box("card stack inventory", element("h2", {}, "Inventory"), contents.element);
}

function describe(seen: Inspection, { session }: Remote): Child[] {
  const { name, at, state, computer, drive, text = [], litter = [] } = seen;
  const states = Object.entries(state).map(([key, value]) => span("badge", `${key}: ${value}`));
  const line = (words: string): HTMLElement => element("p", {}, words);
  const link = computer && session.computers.has(computer.id) && `#/computers/${computer.id}`;
  return [
    element("h2", {}, computer?.label || plain(name)),
    element("p", { className: "muted" }, [name, at?.join(", ")].filter(Boolean).join(" at ")),
    states.length > 0 && box("badges", ...states),
    link && element("a", { href: link }, `Open its screen (${computer.on ? "on" : "off"})`),
    drive && line(drive.disk === undefined ? "It has no disk." : `It has disk ${drive.disk}.`),
    ...text.map(line),
    litter.length > 0 && line(`Lying here: ${litter.map((stack) => `${stack.count} ${plain(stack.name)}`).join(", ")}`),
  ];
}

/** Everything about a block or a peripheral. `before` is the empty place beside the face that was clicked. */
export function inspector(remote: Remote, target: Target, before?: Position): HTMLElement {
  const { at } = target;
  const face = at && DIRECTIONS.find((direction) => `${step(at, direction)}` === `${before}`);
  let standsAt = at;
  const summary = box("summary");
  const contents = new Contents(remote, target);
  const [block, disk] = [textInput({ placeholder: "lever" }), countInput(0, 0)];
  const use = button({ label: "Use", run: () => at && remote.request("useBlock", { at }) });
  const remove = button({ label: "Break", run: () => standsAt && remote.request("breakBlock", { at: standsAt }) });
  const eject = button({ label: "Eject", run: () => remote.request("setDisk", target) });
  const insert = (): unknown => remote.request("setDisk", { ...target, disk: disk.valueAsNumber });
  const place = (): unknown => before && remote.request("placeBlock", { at: before, block: asName(block.value), face });
  const inserting = actionRow("Insert", insert, field("Disk", disk));
  const placing = actionRow("Place", place, field(`Block for ${before?.join(", ")}`, block));
  const pockets = [...remote.session.computers.values()].filter(
    ({ kind, access }) => kind === "pocket" && access === "owner",
  );
  const carries = pockets.map(({ id: computer, label }) =>
    button({
      label: `Bring ${label || `pocket ${computer}`} here`,
      run: () => before && remote.session.client.request("carry", { computer, to: before }),
    }),
  );
  const actions = box("stack", contents.element, inserting, box("badges", use, remove, eject, ...carries), placing);
  actions.hidden = true;

  void watch(remote, target, (seen) => {
    actions.hidden = typeof seen === "string";
    if (typeof seen === "string") return void fill(summary, element("p", { className: "problem" }, seen));
    fill(summary, ...describe(seen, remote));
    contents.show(seen);
    use.hidden = !at || !USABLE.test(seen.name);
    standsAt = seen.at;
    remove.hidden = !standsAt || !seen.isCreative || /^(minecraft:air|pocket)$/.test(seen.name);
    inserting.hidden = !seen.drive || !remote.session.user.isLocal;
    eject.hidden = seen.drive?.disk === undefined;
    for (const control of [placing, ...carries]) control.hidden = !before || !seen.isCreative;
  });
  return box("stack", summary, actions);
}

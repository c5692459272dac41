import "./world.css";
import type { Inspection, StackView, Target } from "../../../../site/player/messages.js";
import type { Remote } from "../computers/remote.js";
import { actionRow, button, field, numberInput, textInput } from "../ui/controls.js";
import { ask } from "../ui/dialog.js";
import { box, cssColour, element, fill, panel, span } from "../ui/dom.js";
import { toast } from "../ui/toast.js";
import { colourOf } from "./colours.js";
import { asName, plain } from "./names.js";
import { watchTarget } from "./watch.js";

const nameOf = ({ label, name }: StackView): string => label ?? plain(name);

/** An inventory's slots and a turtle's fuel, with the ways to give and take. */
export class Contents {
  readonly element: HTMLElement;
  private readonly slots = box("slots");
  private readonly facts = element("p", { className: "muted" });
  private readonly giving: HTMLElement;
  private readonly fuelling: HTMLElement;
  private stacks: Inspection["slots"];

  constructor(
    private readonly remote: Remote,
    private readonly target: Target,
  ) {
    const [item, count, fuel] = [textInput({ placeholder: "coal" }), numberInput(64), numberInput(1000, { least: 0 })];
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
    this.stacks = slots;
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

  private async take(slot: number): Promise<void> {
    const stack = this.stacks?.[slot - 1];
    if (!stack) return;
    const count = numberInput(stack.count, { most: stack.count });
    await ask({
      title: `Take ${nameOf(stack)}?`,
      body: [element("p", {}, "You carry nothing, so what you take is gone."), field("How many", count)],
      confirm: "Take",
      danger: true,
      // With its name, nothing else is taken if the slot has changed meanwhile.
      submit: () => this.remote.request("take", { ...this.target, slot, name: stack.name, count: count.valueAsNumber }),
    });
  }

  private showSlot(slot: number, stack: StackView | null, selected: number | undefined): void {
    const { remote, slots } = this;
    const cell = (slots.children[slot - 1] ??
      slots.appendChild(button({ label: "", run: () => this.take(slot) }, "slot"))) as HTMLButtonElement;
    const name = stack && nameOf(stack);
    cell.title = cell.ariaLabel = stack ? `Take ${stack.count} ${name} from slot ${slot}` : `Slot ${slot} is empty`;
    cell.disabled = !stack || !remote.mayControl;
    cell.ariaCurrent = slot === selected ? "true" : null;
    cell.style.setProperty("--item", stack ? cssColour(colourOf(stack.name)) : "transparent");
    fill(cell, ...(stack ? [span("item", name ?? ""), span("count", String(stack.count))] : []));
  }
}

/** A turtle's own inventory and fuel, for its page. */
export function inventoryPanel(remote: Remote): HTMLElement {
  const contents = new Contents(remote, {});
  watchTarget(remote, {}, (seen) => typeof seen !== "string" && contents.show(seen));
  return panel("inventory", ["Inventory"], contents.element);
}

/** The lines that a person types to act as the player, and the answers that they get. */
import { UsageError } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import type { SiteLink } from "../../protocol/site-view.js";
import type { Inspection, StackView, Target } from "../../site/player/messages.js";
import { unqualify } from "../../world/items.js";
import { ORIGIN, type Position } from "../../world/position.js";

const USAGES = {
  look: "[WHERE]",
  give: "ITEM [COUNT] [to WHERE]",
  take: "[ITEM] [COUNT] [from WHERE]",
  fuel: "AMOUNT",
  place: "BLOCK X Y Z",
  break: "X Y Z",
  use: "X Y Z [with ITEM]",
  insert: "DISK into WHERE",
  eject: "WHERE",
  carry: "X Y Z",
  speed: "FACTOR",
  pause: "",
};

type Verb = keyof typeof USAGES;

export const ORDERS_HELP = [
  Object.entries(USAGES)
    .map((usage) => usage.join(" ").trim())
    .join(" · "),
  "WHERE is X Y Z or a peripheral's name; without it, this turtle. ~ ~1 ~ is the block above this computer.",
];

const COORDINATE = /^(~|~?-?\d+)$/;
const isNumber = (word: string | undefined): boolean => /^\d+(\.\d+)?$/.test(word ?? "");

const listOf = (stack: StackView): string => `${stack.count} ${stack.label ?? unqualify(stack.name)}`;

function describe({ name, at, state, slots, text = [], drive, computer, litter = [] }: Inspection): string[] {
  const states = Object.entries(state)
    .map((pair) => pair.join("="))
    .join(",");
  const held = slots?.flatMap((stack, index) => (stack ? [`${index + 1}: ${listOf(stack)}`] : [])).join(", ");
  const facts = [
    `${unqualify(name)}${states && `[${states}]`}${at ? ` at ${at.join(" ")}` : ""}`,
    computer?.turtle && `fuel ${computer.turtle.fuel}`,
    drive && (drive.disk === undefined ? "no disk" : `disk ${drive.disk}`),
    litter.length > 0 && `with ${litter.map(listOf).join(", ")} lying there`,
  ];
  return [facts.filter(Boolean).join(", "), ...text, ...(held === undefined ? [] : [held || "It is empty."])];
}

/** One line, for the world that a computer is in. */
class Order {
  constructor(
    private readonly request: SiteLink["request"],
    private readonly computer: number,
    private readonly verb: Verb,
  ) {}

  /** @param words Those before any `to`, `from`, `into` or `with`. */
  async perform(words: readonly string[], after: readonly string[]): Promise<string[] | undefined> {
    const { request, computer, verb } = this;
    const [first, ...rest] = words;
    if (verb === "look") return describe(await request("inspect", await this.target([...words, ...after])));
    if (verb === "give" || verb === "take") return this.moveItems(words, await this.target(after));
    if (verb === "place")
      await request("placeBlock", { computer, at: await this.place(rest), block: first.toLowerCase() });
    else if (verb === "break") await request("breakBlock", { computer, at: await this.place(words) });
    else if (verb === "use")
      await request("useBlock", { computer, at: await this.place(words), item: after[0]?.toLowerCase() });
    else if (verb === "carry") await request("carry", { computer, to: await this.place([...words, ...after]) });
    else if (verb === "eject") await request("setDisk", await this.target([...words, ...after]));
    else if (verb === "insert") await request("setDisk", { ...(await this.target(after)), disk: this.number(words) });
    else if (verb === "fuel") await request("setFuel", { computer, fuel: this.number(words) });
    else await request("setSpeed", { computer, speed: verb === "pause" ? 0 : this.number(words) });
    return verb === "pause" ? ["Paused. Type speed 1 to go on."] : undefined;
  }

  private async moveItems(words: readonly string[], target: Target & { computer: number }): Promise<string[]> {
    const [name, surplus] = words.filter((word) => !isNumber(word)).map((word) => word.toLowerCase());
    const numbers = words.filter(isNumber);
    const count = numbers.length > 0 ? this.number(numbers) : undefined;
    if (surplus !== undefined) this.refuse();
    if (this.verb === "take") return [`Took ${(await this.request("take", { ...target, name, count })).count}.`];
    return [
      `Gave ${(await this.request("give", { ...target, name: name ?? this.refuse(), count: count ?? 1 })).count}.`,
    ];
  }

  private number(words: readonly string[]): number {
    return words.length === 1 && isNumber(words[0]) ? Number(words[0]) : this.refuse();
  }

  private async place(words: readonly string[]): Promise<Position> {
    if (words.length !== 3 || !words.every((word) => COORDINATE.test(word))) this.refuse();
    const isRelative = words.some((word) => word.startsWith("~"));
    const { at = ORIGIN } = isRelative ? await this.request("inspect", { computer: this.computer }) : {};
    const [x, y, z] = words.map((word, axis) =>
      word.startsWith("~") ? at[axis] + Number(word.slice(1)) : Number(word),
    );
    return [x, y, z];
  }

  private async target(words: readonly string[]): Promise<Target & { computer: number }> {
    const { computer } = this;
    return words.length > 1 ? { computer, at: await this.place(words) } : { computer, peripheral: words[0] };
  }

  private refuse(): never {
    throw new UsageError(`Write it as: ${this.verb} ${USAGES[this.verb]}`);
  }
}

/** Rejects with the reason if the line cannot be read or is refused. */
export async function obey(line: string, request: SiteLink["request"], computer: number): Promise<string[]> {
  const [typed, ...words] = line.match(/(?:\[[^\]]*\]|[^\s,])+/g) ?? ["help"];
  const verb = typed.toLowerCase().replace(/^\//, "");
  if (verb === "help") return ORDERS_HELP;
  if (!Object.hasOwn(USAGES, verb)) {
    throw new UsageError(`The player cannot ${verb}. ${didYouMean(verb, Object.keys(USAGES)) ?? "Type help."}`);
  }
  const link = words.findIndex((word) => /^(to|from|into|with)$/i.test(word));
  const [before, after] = link < 0 ? [words, []] : [words.slice(0, link), words.slice(link + 1)];
  return (await new Order(request, computer, verb as Verb).perform(before, after)) ?? ["Done."];
}

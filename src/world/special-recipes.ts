/** The recipes whose result depends on the data of their ingredients, so that no table can hold them. */
import { DEFAULT_COLOURS } from "../computer/terminal/palette.js";
import type { Catalog } from "./catalog.js";
import { type ItemStack, type Nbt, shortName, stackOf } from "./items.js";
import { isUpgrade, UPGRADE_KEYS, upgradeTypeOf } from "./turtle.js";

export type Grid = readonly (readonly (ItemStack | null)[])[];

/** What lies in a grid that has been cropped. */
class Layout {
  readonly items: readonly ItemStack[];

  constructor(
    readonly catalog: Catalog,
    readonly rows: Grid,
  ) {
    this.items = rows.flat().filter((stack) => stack !== null);
  }

  /** The items whose short names match each pattern; or nothing, if any item matches none. */
  sortInto(...patterns: RegExp[]): ItemStack[][] | undefined {
    const groups = patterns.map((pattern) => this.items.filter(({ name }) => pattern.test(shortName(name))));
    return groups.flat().length === this.items.length ? groups : undefined;
  }
}

type Special = (layout: Layout) => ItemStack | undefined;

const withData = (stack: ItemStack, more: Nbt): ItemStack => ({ ...stack, count: 1, nbt: { ...stack.nbt, ...more } });

/** A turtle with an upgrade beside it. It faces the crafter, so what lies on its right goes into its left hand. */
const upgradedTurtle: Special = ({ rows: [row, ...more] }) => {
  const index = row.findIndex((stack) => stack?.name.startsWith("computercraft:turtle_"));
  const turtle = row[index];
  if (!turtle || more.length > 0 || row.length === 1) return undefined;
  const nbt = { ...turtle.nbt };
  for (const [column, stack] of row.entries()) {
    if (column === index) continue;
    const key = UPGRADE_KEYS[column > index ? "left" : "right"];
    if (!stack || !isUpgrade(stack) || nbt[key]) return undefined;
    nbt[key] = stack.name;
  }
  return withData(turtle, nbt);
};

/** A pocket computer with a modem or a speaker above it. */
const upgradedPocket: Special = ({ rows, items: [upgrade, pocket] }) => {
  const isColumn = rows.length === 2 && rows[0].length === 1;
  const fits = (upgradeTypeOf(upgrade.name) ?? "workbench") !== "workbench";
  if (!isColumn || !fits || !pocket.name.startsWith("computercraft:pocket_") || pocket.nbt?.Upgrade) return undefined;
  return withData(pocket, { Upgrade: upgrade.name });
};

/** Two worn tools make one, with a twentieth of its durability to spare. */
const repaired: Special = ({ catalog, items: [one, other, third] }) => {
  const { durability } = catalog.item(one.name);
  if (!durability || third || one.name !== other?.name) return undefined;
  const damage = (one.damage ?? 0) + (other.damage ?? 0) - durability - Math.floor(durability / 20);
  return { ...stackOf(one.name), ...(damage > 0 && { damage }) };
};

/** In the order of a terminal's colours. */
const DYES = "white orange magenta light_blue yellow lime pink gray light_gray cyan purple blue brown green red black"
  .split(" ")
  .map((colour) => `${colour}_dye`);
const DYE = new RegExp(`^(${DYES.join("|")})$`);

/** Their mean, made as bright as they are on average. */
function mixtureOf(dyes: readonly ItemStack[]): number {
  const colours = dyes.map(({ name }) => DEFAULT_COLOURS[DYES.indexOf(shortName(name))]);
  const channels = colours.map((rgb) => [rgb >> 16, (rgb >> 8) & 255, rgb & 255]);
  const meanOf = (part: (colour: number[]) => number): number =>
    channels.reduce((sum, colour) => sum + part(colour), 0) / channels.length;
  const means = [0, 1, 2].map((index) => Math.floor(meanOf((colour) => colour[index])));
  const brightness = meanOf((colour) => Math.max(...colour));
  return means.reduce((rgb, mean) => (rgb << 8) | ((mean * brightness) / Math.max(...means)), 0);
}

const floppy: Special = (layout) => {
  const [paper = [], dust, dyes] = layout.sortInto(/^paper$/, /^redstone$/, DYE) ?? [];
  if (paper.length !== 1 || dust.length !== 1) return undefined;
  return withData(stackOf("computercraft:disk"), { Color: mixtureOf(dyes.length > 0 ? dyes : [stackOf("blue_dye")]) });
};

const dyed: Special = (layout) => {
  const [things = [], dyes] = layout.sortInto(/^(disk|(turtle|pocket_computer)_(normal|advanced))$/, DYE) ?? [];
  return things.length === 1 && dyes.length > 0 ? withData(things[0], { Color: mixtureOf(dyes) }) : undefined;
};

const PAGE_LINES = 21;
const MOST_PAGES = 16;

/** String binds pages together, and with leather they are a book. */
const printout: Special = (layout) => {
  const [sheets = [], string, leather] = layout.sortInto(/^(printed_pages?|paper)$/, /^string$/, /^leather$/) ?? [];
  if (!sheets.some(({ name }) => name.startsWith("computercraft:"))) return undefined;
  const counts = sheets.map(({ nbt }) => Math.max(1, Math.floor(Number(nbt?.Pages)) || 1));
  const Pages = counts.reduce((sum, count) => sum + count);
  if (string.length !== 1 || leather.length > 1 || sheets.length + leather.length < 2 || Pages > MOST_PAGES) {
    return undefined;
  }
  const lines = sheets.flatMap(({ nbt }, index) =>
    Array.from({ length: counts[index] * PAGE_LINES }, (_, line) => nbt?.[`Text${line}`] ?? ""),
  );
  const text = Object.fromEntries(lines.map((line, index) => [`Text${index}`, line]));
  const result = stackOf(`computercraft:printed_${leather.length > 0 ? "book" : "pages"}`);
  return withData(result, { Title: sheets[0].nbt?.Title ?? "", Pages, ...text });
};

const LONGEST_FLIGHT = 3;

const rockets: Special = (layout) => {
  const [paper = [], powder] = layout.sortInto(/^paper$/, /^gunpowder$/) ?? [];
  if (paper.length !== 1 || powder.length === 0 || powder.length > LONGEST_FLIGHT) return undefined;
  return { ...stackOf("firework_rocket", 3), nbt: { Fireworks: { Flight: powder.length } } };
};

const SPECIALS = [upgradedTurtle, upgradedPocket, repaired, floppy, dyed, printout, rockets];

export function specialResultOf(catalog: Catalog, cropped: Grid): ItemStack | undefined {
  const layout = new Layout(catalog, cropped);
  return SPECIALS.map((special) => special(layout)).find(Boolean);
}

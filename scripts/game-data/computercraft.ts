/** CC:Tweaked's blocks, items and recipes. */
import type { BlockFacts, ItemFacts, Recipe } from "../../src/world/table.js";

const qualified = <Facts>(byName: Record<string, Facts>): Record<string, Facts> =>
  Object.fromEntries(Object.entries(byName).map(([name, facts]) => [`computercraft:${name}`, facts]));

const facing = ["north", "south", "west", "east"];
const directions = [...facing, "up", "down"];
const flag = [false, true];

const computer = { states: { facing, state: ["off", "on", "blinking"] } };
const turtle: BlockFacts = { states: { facing, waterlogged: flag }, shape: "partial" };
const wirelessModem: BlockFacts = { states: { facing: directions, on: flag, waterlogged: flag }, shape: "partial" };
const edges = ["none", "l", "r", "lr", "u", "d", "ud", "rd", "ld", "ru", "lu", "lrd", "rud", "lud", "lru", "lrud"];
const monitor = { states: { facing, orientation: ["north", "up", "down"], state: edges } };
const modemVariants = ["off", "on", "off_peripheral", "on_peripheral"];

export const BLOCKS = qualified<BlockFacts>({
  computer_normal: computer,
  computer_advanced: computer,
  computer_command: { ...computer, breaks: "never" },
  turtle_normal: turtle,
  turtle_advanced: turtle,
  speaker: { states: { facing } },
  disk_drive: { states: { facing, state: ["empty", "full", "invalid"] }, slots: 1 },
  printer: { states: { facing, top: flag, bottom: flag }, slots: 13 },
  monitor_normal: monitor,
  monitor_advanced: monitor,
  wireless_modem_normal: wirelessModem,
  wireless_modem_advanced: wirelessModem,
  wired_modem_full: { states: { modem: flag, peripheral: flag } },
  cable: {
    shape: "partial",
    states: {
      cable: [true, false],
      modem: ["none", ...directions.flatMap((side) => modemVariants.map((variant) => `${side}_${variant}`))],
      ...Object.fromEntries([...directions, "waterlogged"].map((name) => [name, flag])),
    },
  },
});

export const ITEMS = qualified<ItemFacts>({
  computer_normal: { displayName: "Computer" },
  computer_advanced: { displayName: "Advanced Computer" },
  computer_command: { displayName: "Command Computer" },
  turtle_normal: { displayName: "Turtle" },
  turtle_advanced: { displayName: "Advanced Turtle" },
  pocket_computer_normal: { displayName: "Pocket Computer", stackSize: 1 },
  pocket_computer_advanced: { displayName: "Advanced Pocket Computer", stackSize: 1 },
  speaker: {},
  disk_drive: {},
  printer: {},
  monitor_normal: { displayName: "Monitor" },
  monitor_advanced: { displayName: "Advanced Monitor" },
  wireless_modem_normal: { displayName: "Wireless Modem" },
  wireless_modem_advanced: { displayName: "Ender Modem" },
  wired_modem: { places: "computercraft:cable" },
  wired_modem_full: { displayName: "Wired Modem" },
  cable: { displayName: "Networking Cable" },
  disk: { displayName: "Floppy Disk", stackSize: 1 },
  treasure_disk: { displayName: "Floppy Disk", stackSize: 1 },
  printed_page: { stackSize: 1 },
  printed_pages: { stackSize: 1 },
  printed_book: { stackSize: 1 },
});

const LETTERS: Record<string, string> = {
  S: "#forge:stone",
  I: "iron_ingot",
  G: "gold_ingot",
  B: "gold_block",
  R: "redstone",
  P: "#forge:glass_panes",
  C: "#forge:chests/wooden",
  D: "#forge:dyes",
  A: "golden_apple",
  N: "note_block",
  E: "ender_pearl",
  Y: "ender_eye",
  M: "command_block",
};

/** Rows are parted by `/`. The letter `*` is the computer that `keeps` names, whose id and label the result has. */
function shaped(result: string, shape: string, { count, from }: { count?: number; from?: string } = {}): Recipe {
  const keeps = from && `computercraft:${from}`;
  const cellOf = (letter: string): string | null => (letter === "*" ? keeps : LETTERS[letter]) ?? null;
  return { result: `computercraft:${result}`, count, rows: shape.split("/").map((row) => [...row].map(cellOf)), keeps };
}

const shapeless = (result: string, ...ingredients: string[]): Recipe => ({
  result: `computercraft:${result}`,
  ingredients,
});

export const RECIPES: readonly Recipe[] = [
  shaped("computer_normal", "SSS/SRS/SPS"),
  shaped("computer_advanced", "GGG/GRG/GPG"),
  shaped("computer_advanced", "GGG/G*G/G G", { from: "computer_normal" }),
  shaped("computer_command", "GGG/GMG/GPG"),
  shaped("turtle_normal", "III/I*I/ICI", { from: "computer_normal" }),
  shaped("turtle_advanced", "GGG/G*G/GCG", { from: "computer_advanced" }),
  shaped("turtle_advanced", "GGG/G*G/ B ", { from: "turtle_normal" }),
  shaped("pocket_computer_normal", "SSS/SAS/SPS"),
  shaped("pocket_computer_advanced", "GGG/GAG/GPG"),
  shaped("pocket_computer_advanced", "GGG/G*G/G G", { from: "pocket_computer_normal" }),
  shaped("speaker", "SSS/SNS/SRS"),
  shaped("disk_drive", "SSS/SRS/SRS"),
  shaped("printer", "SSS/SRS/SDS"),
  shaped("monitor_normal", "SSS/SPS/SSS"),
  shaped("monitor_advanced", "GGG/GPG/GGG", { count: 4 }),
  shaped("wireless_modem_normal", "SSS/SES/SSS"),
  shaped("wireless_modem_advanced", "GGG/GYG/GGG"),
  shaped("wired_modem", "SSS/SRS/SSS"),
  shaped("cable", " S /SRS/ S ", { count: 6 }),
  shapeless("wired_modem_full", "computercraft:wired_modem"),
  shapeless("wired_modem", "computercraft:wired_modem_full"),
];

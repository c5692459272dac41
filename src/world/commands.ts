import { overLimit, type Settings } from "../base/settings/index.js";
import { COSTS } from "../computer/costs.js";
import type { Computer } from "../computer/index.js";
import { spendFuel } from "../lua/index.js";
import { type BlockWorld, WORLD_FULL } from "./block-world.js";
import { AIR } from "./blocks.js";
import { isValidName, qualify } from "./items.js";
import { isInWorld, type Position, positionsIn, volumeOf } from "./position.js";

export interface CommandResult {
  readonly success: boolean;
  readonly output: readonly string[];
  /** How many things the command affected. */
  readonly affected?: number;
}

/** The computer that gave a command. */
export interface CommandSource {
  readonly computer: Computer;
  readonly position: Position;
}

/** Runs the commands of command computers and command blocks. Text is bytes, as in Lua. */
export interface CommandHandler {
  run(command: string, source: CommandSource): CommandResult | Promise<CommandResult>;
  /** The words that may follow these, or every command if there are none. */
  list(words: readonly string[]): readonly string[];
}

const refuse = (message: string): CommandResult => ({ success: false, output: [message], affected: 0 });

const UNKNOWN = refuse("Unknown or incomplete command");

/** Three coordinates, each of which may be relative to `origin`, such as `~-1`. */
function parsePosition(words: readonly string[], origin: Position): Position | undefined {
  if (words.length < 3 || !words.every((word) => /^(~|~?-?\d+)$/.test(word))) return undefined;
  const [x, y, z] = words.map((word, axis) => (word[0] === "~" ? origin[axis] + Number(word.slice(1)) : Number(word)));
  return [x, y, z];
}

/** The words that may follow a command's block. */
const MODES = new Map([
  ["setblock", ["replace", "destroy", "keep"]],
  ["fill", ["replace", "destroy", "keep", "hollow", "outline"]],
]);

/** Blocks here have no state or data of their own, so what a command gives in brackets or braces is dropped. */
function blockWords(words: readonly string[]): string[] {
  const text = words.join(" ");
  const data = text.indexOf("{");
  const plain = data < 0 ? text : text.slice(0, data) + text.slice(Math.max(data, text.lastIndexOf("}")) + 1);
  return plain.replace(/\[[^[\]]*\]/g, "").split(" ");
}

/** Whether a position is on none of the faces of a box. */
const isInside = (position: Position, from: Position, to: Position): boolean =>
  position.every((value, axis) => value !== from[axis] && value !== to[axis]);

/** The handler to use when the host has none: `say`, and `setblock` and `fill` on the block world. */
export class WorldCommands implements CommandHandler {
  constructor(
    private readonly world: BlockWorld,
    private readonly settings: Pick<Settings, "commandBlocks">,
  ) {}

  list(words: readonly string[]): readonly string[] {
    return words.length === 0 ? ["fill", "say", "setblock"] : [];
  }

  run(command: string, { position }: CommandSource): CommandResult {
    const [name, ...words] = command.trim().replace(/^\//, "").split(/ +/);
    if (name === "say" && words.length > 0) return { success: true, output: [], affected: 1 };
    const from = parsePosition(words.slice(0, 3), position);
    const to = name === "fill" ? parsePosition(words.slice(3, 6), position) : from;
    const [block, mode = "replace", filter, extra] = blockWords(words.slice(name === "fill" ? 6 : 3));
    const takesFilter = name === "fill" && mode === "replace";
    if (!from || !to || !block || !MODES.get(name)?.includes(mode) || (takesFilter ? extra : filter)) return UNKNOWN;
    if (!isValidName(block)) return refuse(`Unknown block type '${block}'`);
    if (!isInWorld(from) || !isInWorld(to)) return refuse("That position is out of this world!");
    if (volumeOf(from, to) > this.settings.commandBlocks) {
      return refuse(overLimit("Too many blocks in the specified area", "commandBlocks"));
    }
    const placed = qualify(block);
    spendFuel(volumeOf(from, to) * COSTS.block);
    const affected = this.world.fill(positionsIn(from, to), (at, present) => {
      if (mode === "keep" ? present !== AIR : filter && present !== qualify(filter)) return present;
      if ((mode === "hollow" || mode === "outline") && isInside(at, from, to)) return mode === "hollow" ? AIR : present;
      return placed;
    });
    if (affected === undefined) return refuse(WORLD_FULL);
    if (affected === 0) return refuse(name === "fill" ? "No blocks were filled" : "Could not set the block");
    const report =
      name === "fill" ? `Successfully filled ${affected} block(s)` : `Changed the block at ${from.join(", ")}`;
    return { success: true, output: [report], affected };
  }
}

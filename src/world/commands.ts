import { UsageError } from "../base/errors.js";
import { overLimit, type Settings } from "../base/settings/index.js";
import { COSTS } from "../computer/costs.js";
import type { Computer } from "../computer/index.js";
import { spendFuel } from "../lua/index.js";
import { PROTECTED_AREA } from "./actor.js";
import { AIR, BLOCK_PATTERN, type Block, parseBlock } from "./block.js";
import { type BlockWorld, WORLD_FULL } from "./block-world.js";
import { isValidName, qualify, titleOf } from "./items.js";
import { isInWorld, type Position, positionsIn, step, volumeOf } from "./position.js";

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
  /** On a server, whose computer it is. */
  readonly user?: string | undefined;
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

/** What a command gives in braces is dropped. */
function blockWords(words: readonly string[]): string[] {
  const text = words.join(" ");
  const data = text.indexOf("{");
  const plain = data < 0 ? text : text.slice(0, data) + text.slice(Math.max(data, text.lastIndexOf("}")) + 1);
  return plain.replaceAll(", ", ",").split(" ");
}

/** Whether a block has the name, and each of the states, that a text gives. */
function matches(block: Block, text: string): boolean {
  const { name, state } = parseBlock(text);
  return block.name === qualify(name) && Object.entries(state).every(([key, value]) => block.state[key] === value);
}

/** Whether a position is on none of the faces of a box. */
const isInside = (position: Position, from: Position, to: Position): boolean =>
  position.every((value, axis) => value !== from[axis] && value !== to[axis]);

/** The handler to use when the host has none: `say`, and `setblock`, `fill` and `summon` on the block world. */
export class WorldCommands implements CommandHandler {
  constructor(
    private readonly world: BlockWorld,
    private readonly settings: Pick<Settings, "commandBlocks">,
  ) {}

  list(words: readonly string[]): readonly string[] {
    return words.length === 0 ? ["fill", "say", "setblock", "summon"] : [];
  }

  run(command: string, source: CommandSource): CommandResult {
    const [name, ...words] = command.trim().replace(/^\//, "").split(/ +/);
    if (name === "say" && words.length > 0) return { success: true, output: [], affected: 1 };
    try {
      return name === "summon" ? this.summon(words, source) : this.build(name, words, source);
    } catch (error) {
      if (error instanceof UsageError) return refuse(error.message);
      throw error;
    }
  }

  private summon([mob = "", ...words]: readonly string[], source: CommandSource): CommandResult {
    const place = words.length === 0 ? step(source.position, "up") : parsePosition(words.slice(0, 3), source.position);
    if (!place || !isValidName(mob)) return UNKNOWN;
    if (!this.world.permits(source, "place", place)) return refuse(PROTECTED_AREA);
    const refusal = this.world.mobs.spawn(mob, place, /NoAI: ?(1|true)/.test(words.join(" ")));
    return refusal ? refuse(refusal) : { success: true, output: [`Summoned new ${titleOf(mob)}`], affected: 1 };
  }

  private build(name: string, words: readonly string[], source: CommandSource): CommandResult {
    const { world } = this;
    const { position } = source;
    const from = parsePosition(words.slice(0, 3), position);
    const to = name === "fill" ? parsePosition(words.slice(3, 6), position) : from;
    const [block, mode = "replace", filter, extra] = blockWords(words.slice(name === "fill" ? 6 : 3));
    const takesFilter = name === "fill" && mode === "replace";
    if (!from || !to || !block || !MODES.get(name)?.includes(mode) || (takesFilter ? extra : filter)) return UNKNOWN;
    const unknown = [block, filter].find((text) => text && !BLOCK_PATTERN.test(text));
    if (unknown) return refuse(`Unknown block type '${unknown}'`);
    if (!isInWorld(from) || !isInWorld(to)) return refuse("That position is out of this world!");
    if (volumeOf(from, to) > this.settings.commandBlocks) {
      return refuse(overLimit("Too many blocks in the specified area", "commandBlocks"));
    }
    const placed = world.catalog.checkedBlock(block);
    spendFuel(volumeOf(from, to) * COSTS.block);
    const choose = (at: Position, present: Block): Block => {
      const isSpared = mode === "keep" ? !present.isAir : filter && !matches(present, filter);
      if (isSpared || !world.permits(source, present.isAir ? "place" : "dig", at)) return present;
      const isWithin = (mode === "hollow" || mode === "outline") && isInside(at, from, to);
      return !isWithin ? placed : mode === "hollow" ? world.catalog.block(AIR) : present;
    };
    const affected = world.fill(positionsIn(from, to), choose, source.user);
    if (placed.behaviour.support?.fall) world.updates.recheck(positionsIn(from, to));
    if (affected === undefined) return refuse(WORLD_FULL);
    if (affected === 0) return refuse(name === "fill" ? "No blocks were filled" : "Could not set the block");
    const report =
      name === "fill" ? `Successfully filled ${affected} block(s)` : `Changed the block at ${from.join(", ")}`;
    return { success: true, output: [report], affected };
  }
}

/** The `commands` API of a command computer. */

import { overLimit } from "../src/base/settings/index.js";
import { COSTS } from "../src/computer/costs.js";
import { type Computer, defineWait, KEEP_WAITING } from "../src/computer/index.js";
import { runTask, startTask, type Work, whenDone } from "../src/computer/tasks.js";
import {
  arg,
  defineApi,
  encodeUtf8,
  type HostResult,
  type HostValue,
  hostStep,
  LuaError,
  type LuaTable,
  luaMethod,
  pauseThen,
  spendFuel,
  toLua,
  values,
} from "../src/lua/index.js";
import { reachInventory } from "../src/world/actions.js";
import type { BlockWorld } from "../src/world/block-world.js";
import type { SignText } from "../src/world/blocks/building.js";
import { itemsAsNbt } from "../src/world/blocks/chests.js";
import type { CommandHandler } from "../src/world/commands.js";
import { findEntities } from "../src/world/entities.js";
import { qualify } from "../src/world/items.js";
import { isInWorld, type Position, positionsIn, volumeOf } from "../src/world/position.js";
import { refined } from "./checks.js";

export interface CommandComputer {
  readonly computer: Computer;
  readonly position: Position;
  readonly user: string | undefined;
  readonly handler: CommandHandler;
  readonly world: BlockWorld;
}

/** The longest command that the game takes. */
const COMMAND_LENGTH = 32_500;
const OVERWORLD = "minecraft:overworld";

export const commandText = refined(arg.string, (text) => {
  if (text.length > COMMAND_LENGTH) throw new LuaError(`Command is longer than ${COMMAND_LENGTH} characters`);
  return text;
});

const execution =
  ({ computer, position, user, handler }: CommandComputer, command: string): Work =>
  () =>
    whenDone(handler.run(command, { computer, position, user }), ({ success, output, affected }) => [
      success,
      output.map((line) => computer.adviser.filter(line)),
      affected,
    ]);

function checkBox({ computer }: CommandComputer, from: Position, to: Position, dimension?: string): void {
  if (dimension !== undefined && qualify(dimension) !== OVERWORLD) throw new LuaError("Unknown dimension");
  if (!isInWorld(from) || !isInWorld(to)) throw new LuaError("Co-ordinates out of range");
  if (volumeOf(from, to) > computer.settings.commandBlocks) {
    throw new LuaError(overLimit("Too many blocks", "commandBlocks"));
  }
}

/** The game adds the NBT of a block that has any. Here that is its items, or its text. */
function blockInfoAt({ world, user, position: own }: CommandComputer, position: Position): HostValue {
  const info = world.describe(position);
  const lines = world.dataAt<Partial<SignText>>(position)?.lines;
  const messages = lines?.map((text) => encodeUtf8(JSON.stringify({ text })));
  if (messages) return { ...info, nbt: { front_text: { messages } } };
  const isOpen = !world.occupantAt(position) && reachInventory(world, { user, position: own }, position);
  if (!isOpen) return info;
  const Items = itemsAsNbt(world, position).map(({ Slot, id, Count }) => ({ Slot, id, Count }));
  return { ...info, nbt: { Items } };
}

/** A call of `getBlockInfos`. Its list has thousands of tables, so it is built in steps once its tick has come. */
interface Survey {
  readonly self: CommandComputer;
  readonly from: Position;
  readonly to: Position;
  readonly task: number;
}

const BLOCKS_IN_A_STEP = 64;

const surveyStep = hostStep("commands.survey", describeMore);

function describeMore(state: { readonly survey: Survey; readonly blocks: LuaTable }): HostResult {
  const { survey, blocks } = state;
  const { self, from, to } = survey;
  const volume = volumeOf(from, to);
  let count = blocks.length();
  for (const position of positionsIn(from, to, count, Math.min(volume, count + BLOCKS_IN_A_STEP))) {
    spendFuel(COSTS.block);
    blocks.set(++count, toLua(blockInfoAt(self, position)));
  }
  return count === volume ? blocks : pauseThen(surveyStep, state);
}

const awaitSurvey = defineWait<Survey>("commands.awaitSurvey", "task_complete", (survey, [task, succeeded, reason]) => {
  if (task !== survey.task) return KEEP_WAITING;
  if (!succeeded) throw new LuaError(typeof reason === "string" ? reason : "error");
  return describeMore({ survey, blocks: toLua([]) as LuaTable });
});

/** Each of a selector's options is tried on every entity. */
const SELECTOR_LENGTH = 512;

function select(
  { computer, world, position }: CommandComputer,
  selector: string,
  pick: (found: HostValue[]) => HostValue,
): HostResult {
  if (selector.length > SELECTOR_LENGTH) throw new LuaError(`Selector is longer than ${SELECTOR_LENGTH} characters`);
  spendFuel(COSTS.device);
  return runTask(computer, () => [pick(findEntities(world, selector, position))]);
}

const coordinates = [arg.integer, arg.integer, arg.integer] as const;
const dimensionName = arg.optional(arg.string);

export const commandsApi = defineApi<CommandComputer>("commands", {
  "exec(command): boolean, string[], integer?":
    "Runs a command. Returns whether it worked, its lines of output, and how many things it affected.",
  exec: luaMethod([commandText], (self, command) => runTask(self.computer, execution(self, command))),

  "execAsync(command): integer":
    "Starts a command, and returns the id of the `task_complete` event that will carry its results.",
  execAsync: luaMethod([commandText], (self, command) => startTask(self.computer, execution(self, command))),

  "list(...): string[]": "The commands that there are, or the words that may follow the given ones.",
  list: luaMethod([arg.rest(arg.string)], ({ computer, handler }, words) =>
    runTask(computer, () => [handler.list(words)]),
  ),

  "getBlockPosition(): integer, integer, integer": "Where this computer is.",
  getBlockPosition: luaMethod([], ({ position }) => values(...position)),

  "getDimension(): string": "The dimension that this computer is in.",
  getDimension: luaMethod([], () => OVERWORLD),

  "getEntities(selector): table[]":
    "The `name`, `displayName` and `tags` of what a selector such as `@e[limit=2]` finds.",
  getEntities: luaMethod([arg.string], (self, selector) => select(self, selector, (found) => found)),

  "getEntity(selector): table?":
    "The first of those. The game's changelog has this name, but its API has only the other.",
  getEntity: luaMethod([arg.string], (self, selector) => select(self, selector, ([first]) => first)),

  "getBlockInfo(x, y, z, dimension)": "The `name`, `state` and `tags` of a block, and its items or text as `nbt`.",
  getBlockInfo: luaMethod([...coordinates, dimensionName], (self, x, y, z, dimension) =>
    runTask(self.computer, () => {
      checkBox(self, [x, y, z], [x, y, z], dimension);
      return [blockInfoAt(self, [x, y, z])];
    }),
  ),

  "getBlockInfos(x, y, z, toX, toY, toZ, dimension)": "A list of the blocks in a box, ordered by y, then z, then x.",
  getBlockInfos: luaMethod(
    [...coordinates, ...coordinates, dimensionName],
    (self, x, y, z, toX, toY, toZ, dimension) => {
      const from: Position = [x, y, z];
      const to: Position = [toX, toY, toZ];
      const task = startTask(self.computer, () => {
        checkBox(self, from, to, dimension);
        return [];
      });
      return awaitSurvey({ self, from, to, task });
    },
  ),
});

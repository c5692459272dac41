/** What the schemas of options are made of. It loads zod, so a device imports only the type. */
import { z } from "zod";
import { PERIPHERAL_NAME } from "../../src/computer/device.js";
import { MAX_TERMINAL_SIDE } from "../../src/computer/terminal/index.js";
import { isNbt, NAME_PATTERN, type Nbt } from "../../src/world/items.js";
import { HIGHEST_Y, LOWEST_Y, WORLD_BORDER } from "../../src/world/position.js";
import { LARGEST_NUMBER, MOST_ITEMS } from "./reading.js";

const whole = (lowest = 0, highest = LARGEST_NUMBER) => z.int().min(lowest).max(highest);
const level = whole(1 - WORLD_BORDER, WORLD_BORDER - 1);
const name = z.string().regex(PERIPHERAL_NAME, "must be a name of letters, digits and underscores, such as monitor_0");
const thing = z.string().regex(NAME_PATTERN, 'must be a lower-case name such as "coal" or "minecraft:oak_log"');

const LONGEST_NBT = 8192;
const nbt = z
  .record(z.string(), z.unknown())
  .refine((data) => JSON.stringify(data).length <= LONGEST_NBT, `must be at most ${LONGEST_NBT} characters`)
  .refine(isNbt, "must have no null, and at most 16 levels") as z.ZodType as z.ZodType<Nbt>;
const item = z.strictObject({
  name: thing,
  count: whole(1, MOST_ITEMS),
  damage: whole().optional().describe("How much of its durability has been used."),
  label: z.string().max(50).optional().describe("The name that it has been given."),
  nbt: nbt.optional().describe('Its data, such as { "DiskId": 0 }.'),
});

export const FIELDS = {
  z,
  whole,
  /** Of a peripheral, a type or a cable. */
  name,
  /** The name of an item, a block or a fluid. */
  thing,
  position: z.tuple([level, whole(LOWEST_Y, HIGHEST_Y), level]).readonly(),
  size: z.strictObject({ width: whole(1, MAX_TERMINAL_SIDE), height: whole(1, MAX_TERMINAL_SIDE) }),
  path: z.string().min(1).max(1024),
  items: z.array(item).max(54),
  otherTypes: z.array(name).max(16).optional().describe("Further types that it has."),
};

export type Fields = typeof FIELDS;

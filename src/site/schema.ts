/** The shape of `moonrack.json`. It loads zod, so everything that only needs the types imports them from `spec.ts`. */
import { z } from "zod";
import { FIELDS } from "../../apis/devices/fields.js";
import { DEVICES, type PeripheralSpec } from "../../apis/devices/index.js";
import { COMPUTER_KINDS, SIDES } from "../computer/index.js";
import { BLOCK_PATTERN } from "../world/block.js";
import { MOB_NAMES } from "../world/mobs.js";
import { FACINGS } from "../world/position.js";
import { TERRAIN_KINDS } from "../world/terrain.js";
import { TOOLS, UPGRADE_TYPES } from "../world/turtle.js";
import { modsSchema } from "./mods-schema.js";

const { whole, position, size, path, name, items } = FIELDS;

function oneOf(devices: typeof DEVICES): z.ZodType<PeripheralSpec> {
  const [first, ...rest] = devices.map(({ type, doc, options }) =>
    z.strictObject({ type: z.literal(type), ...options?.(FIELDS) }).describe(doc),
  );
  return z.discriminatedUnion("type", [first, ...rest]) as z.ZodType as z.ZodType<PeripheralSpec>;
}

export const peripheralSchema = oneOf(DEVICES);
const cablePeripheralSchema = oneOf(DEVICES.filter(({ needsComputer }) => !needsComputer));

const upgrade = z.enum([...TOOLS, ...UPGRADE_TYPES, "none"]).optional();

export const computerSchema = z.strictObject({
  id: whole().optional().describe("By default, its place in the list, from 0."),
  kind: z.enum(COMPUTER_KINDS).optional(),
  colour: z.boolean().optional().describe("False for a basic, grey computer."),
  label: z.string().max(1024).optional(),
  folder: path.optional().describe("Its disk: a folder inside the project."),
  size: size.optional().describe("Its screen, in characters."),
  position: position.optional().describe("[x, y, z]. The ground's surface is at y = 64."),
  facing: z.enum(FACINGS).optional(),
  peripherals: z.record(name, peripheralSchema).optional().describe("By side, or by any name such as monitor_0."),
  fuel: z
    .union([whole(), z.literal("unlimited")])
    .optional()
    .describe("A turtle's fuel at first."),
  left: upgrade.describe("What a turtle has on its left at first."),
  right: upgrade.describe("What a turtle has on its right at first."),
  items: items.optional().describe("What a turtle carries at first."),
});

const wireEnd = z.strictObject({
  computer: whole().optional(),
  cable: name.optional().describe("The cable that the relay is on, if it is not on a computer."),
  relay: name.optional().describe("The name of a redstone relay on that computer or cable, whose side this is."),
  side: z.enum(SIDES),
});

export const projectSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1).optional().describe("The version of this format."),
  vanilla: z.boolean().optional().describe("Give the computers only what the game has, and the game's limits."),
  computers: z.array(computerSchema).min(1).max(256),
  cables: z
    .record(name, z.record(name, cablePeripheralSchema))
    .optional()
    .describe("Wired networks by name, each with its peripherals by name."),
  wires: z
    .array(z.array(wireEnd).min(2).max(256))
    .optional()
    .describe("Each wire joins sides of computers and relays, and carries both plain and bundled redstone."),
  terrain: z.strictObject({ kind: z.enum(TERRAIN_KINDS).optional(), seed: z.int().optional() }).optional(),
  blocks: z
    .array(
      z.strictObject({
        block: z.string().regex(BLOCK_PATTERN, 'must be a lower-case name such as "stone" or "furnace[facing=east]"'),
        at: position,
        to: position.optional().describe("The opposite corner of a box to fill."),
        items: items.optional().describe("What a chest, a furnace or another inventory holds."),
      }),
    )
    .optional()
    .describe("What is built in the block world."),
  mobs: z
    .array(
      z.strictObject({
        mob: z.enum(MOB_NAMES),
        at: position,
        still: z.boolean().optional().describe("It never wanders."),
      }),
    )
    .optional()
    .describe("The animals and monsters that are there at first."),
  mods: modsSchema.optional().describe("Items, blocks and recipes that Minecraft does not have."),
});

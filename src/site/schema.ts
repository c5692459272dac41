/** The shape of `moonrack.json`. It loads zod, so everything that only needs the types imports them from `spec.ts`. */
import { z } from "zod";
import { COMPUTER_KINDS, SIDES } from "../computer/index.js";
import { MAX_TERMINAL_SIDE } from "../computer/terminal/index.js";
import { NAME_PATTERN } from "../world/items.js";
import { FACINGS, HIGHEST_Y, LOWEST_Y, WORLD_BORDER } from "../world/position.js";
import { TERRAIN_KINDS } from "../world/terrain.js";
import { TOOLS, UPGRADE_TYPES } from "../world/turtle.js";
import { LARGEST_NUMBER, MOST_ITEMS, MOST_TANKS, PERIPHERAL_NAME } from "./spec.js";

const whole = (lowest = 0, highest = LARGEST_NUMBER) => z.int().min(lowest).max(highest);

const level = whole(1 - WORLD_BORDER, WORLD_BORDER - 1);
const position = z.tuple([level, whole(LOWEST_Y, HIGHEST_Y), level]).readonly();
const size = z.strictObject({ width: whole(1, MAX_TERMINAL_SIDE), height: whole(1, MAX_TERMINAL_SIDE) });
const path = z.string().min(1).max(1024);
const name = z.string().regex(PERIPHERAL_NAME, "must be a name of letters, digits and underscores, such as monitor_0");
const thing = z.string().regex(NAME_PATTERN, 'must be a lower-case name such as "coal" or "minecraft:oak_log"');
const items = z.array(z.strictObject({ name: thing, count: whole(1, MOST_ITEMS) })).max(54);
const otherTypes = z.array(name).max(16).optional().describe("Further types that it has.");
const network = whole().optional().describe("Only modems with the same number hear each other. By default 0.");

const ofType = <const Type extends string, Fields extends z.ZodRawShape>(type: Type, fields: Fields) =>
  z.strictObject({ type: z.literal(type), ...fields });

const blockPeripherals = [
  ofType("monitor", {
    blocks: size.optional().describe("Its size in blocks. By default 4 by 3."),
    cells: size.optional().describe("Its size in characters at scale 1, instead of blocks."),
    scale: z.number().min(0.5).max(5).multipleOf(0.5).optional(),
    colour: z.boolean().optional(),
  }),
  ofType("drive", {
    disk: z.union([whole(), path]).optional().describe("A floppy's id, a folder, or a file as a music disc."),
  }),
  ofType("printer", {
    output: path.optional().describe("The folder that receives its pages."),
    paper: whole(0, 10_000).optional(),
    ink: whole(0, 10_000).optional(),
  }),
  ofType("speaker", {
    output: path.endsWith(".wav", 'must end in ".wav"').optional().describe("The file that receives its audio."),
  }),
  ofType("chest", {
    double: z.boolean().optional(),
    items: items.optional(),
    at: position.optional().describe("Makes it the chest that stands here in the world."),
  }),
  ofType("tank", {
    tanks: whole(1, MOST_TANKS).optional(),
    capacity: whole(1).optional().describe("Of each tank, in millibuckets."),
    fluids: z
      .array(z.strictObject({ name: thing, amount: whole(1) }))
      .max(MOST_TANKS)
      .optional(),
    types: otherTypes,
  }),
  ofType("energy", { capacity: whole().optional(), energy: whole().optional(), types: otherTypes }),
  ofType("computer", { id: whole() }),
] as const;

const cablePeripheralSchema = z.discriminatedUnion("type", blockPeripherals);

export const peripheralSchema = z.discriminatedUnion("type", [
  ...blockPeripherals,
  ofType("modem", { network }),
  ofType("ender_modem", { network }),
  ofType("wired_modem", { cable: name.optional().describe('The cable that it is on. By default "main".') }),
  ofType("command", { command: z.string().optional() }),
  ofType("workbench", {}),
]);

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

export const projectSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1).optional().describe("The version of this format."),
  computers: z.array(computerSchema).min(1).max(256),
  cables: z
    .record(name, z.record(name, cablePeripheralSchema))
    .optional()
    .describe("Wired networks by name, each with its peripherals by name."),
  wires: z
    .array(
      z
        .array(z.strictObject({ computer: whole(), side: z.enum(SIDES) }))
        .min(2)
        .max(256),
    )
    .optional()
    .describe("Each wire joins sides of computers, and carries both plain and bundled redstone."),
  terrain: z.strictObject({ kind: z.enum(TERRAIN_KINDS).optional(), seed: z.int().optional() }).optional(),
  blocks: z
    .array(
      z.strictObject({
        block: thing,
        at: position,
        to: position.optional().describe("The opposite corner of a box to fill."),
        items: items.optional().describe("What a chest holds."),
      }),
    )
    .optional()
    .describe("What is built when the world is new."),
});

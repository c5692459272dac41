/** The shape of a project's `mods`. */
import { FIELDS } from "../../apis/devices/fields.js";
import { STACK_SIZE } from "../world/items.js";

const { z, whole, thing } = FIELDS;

const word = z.string().regex(/^[a-z0-9_]{1,32}$/, "must be a lower-case word");
const value = z.union([word, whole(0, 999_999), z.boolean()]);
const count = whole(1, STACK_SIZE);
const tags = z.array(thing).max(64).optional();
const ingredient = z
  .string()
  .max(1024)
  .regex(/^#?[a-z0-9_.:/-]+(\|#?[a-z0-9_.:/-]+)*$/, 'must be an item, a tag such as "#planks", or several parted by |');

const item = z.strictObject({
  displayName: z.string().max(256).optional(),
  stackSize: count.optional(),
  durability: whole(1).optional(),
  burnTicks: whole().optional().describe("How long it burns in a furnace. A turtle gets one move for each 20."),
  places: thing.optional().describe("The block that it becomes, if that has another name."),
  remainder: thing.optional().describe("What is left of it after crafting or burning."),
  tags,
});

const drop = z.strictObject({
  item: thing,
  count: z
    .union([count, z.tuple([whole(0, STACK_SIZE), count])])
    .optional()
    .describe("A number, or the least and the most."),
  chance: z.number().min(0).max(1).optional(),
  when: z.record(word, value).optional().describe("The state that the block must be in."),
});

const block = z.strictObject({
  states: z.record(word, z.array(value).min(1).max(64)).optional().describe("The values of each, the default first."),
  drops: z.array(drop).max(16).optional().describe("By default itself."),
  slots: whole(1, 256).optional().describe("Makes it an inventory."),
  shape: z.enum(["partial", "none"]).optional().describe("What there is to bump into. By default a cube."),
  breaks: z.enum(["instantly", "never"]).optional(),
  needs: z.enum(["pickaxe", "axe", "shovel", "hoe"]).optional().describe("Without this tool it drops nothing."),
  tags,
});

const recipe = z
  .strictObject({
    result: thing,
    count: count.optional(),
    rows: z
      .array(z.array(ingredient.nullable()).min(1).max(3))
      .min(1)
      .max(3)
      .optional()
      .describe("Its shape. A gap is null."),
    ingredients: z.array(ingredient).min(1).max(9).optional().describe("For a recipe without a shape."),
  })
  .refine(({ rows, ingredients }) => !rows !== !ingredients, 'must have either "rows" or "ingredients"')
  .refine(({ rows = [] }) => rows.every((row) => row.length === rows[0].length), "must have rows of one length");

export const modsSchema = z.strictObject({
  items: z.record(thing, item).optional(),
  blocks: z.record(thing, block).optional(),
  recipes: z.array(recipe).optional(),
  smelting: z
    .array(z.strictObject({ input: ingredient, result: thing, also: z.enum(["blast_furnace", "smoker"]).optional() }))
    .optional(),
});

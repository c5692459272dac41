import { type Access, findNear, peripheralOf } from "../../src/computer/device.js";
import type { Attachment } from "../../src/computer/index.js";
import { slowMethod } from "../../src/computer/tasks.js";
import { arg, defineApi, LuaError } from "../../src/lua/index.js";
import { isValidName, qualify } from "../../src/world/items.js";
import { between } from "../checks.js";
import { defineDevice } from "./define.js";
import { LARGEST_NUMBER, parseItems, positive, typeNames } from "./reading.js";

export interface Fluid {
  readonly name: string;
  readonly amount: number;
}

/** A block of tanks, each of which holds one kind of fluid. Amounts are in millibuckets. */
class Tanks {
  readonly contents: (Fluid | null)[];

  constructor(
    count: number,
    private readonly capacity: number,
    fluids: readonly (Fluid | null)[],
    private readonly changed: () => void,
  ) {
    this.contents = Array.from({ length: count }, (_, tank) => fluids[tank] ?? null);
  }

  /** Moves up to `limit` of one fluid, by default the first that it holds, and says how much went. */
  moveTo(target: Tanks, limit: number, name = this.contents.find(Boolean)?.name): number {
    let moved = 0;
    for (const [tank, fluid] of this.contents.entries()) {
      if (!fluid || fluid.name !== name || target === this) continue;
      const amount = target.fill(name, Math.min(limit - moved, fluid.amount));
      this.set(tank, name, fluid.amount - amount);
      moved += amount;
    }
    return moved;
  }

  /** Adds or removes the difference between what it was described as holding, and what it is described as now. */
  restock(before: readonly Fluid[], after: readonly Fluid[]): void {
    const total = (fluids: readonly Fluid[], name: string): number =>
      fluids.reduce((sum, fluid) => sum + (fluid.name === name ? fluid.amount : 0), 0);
    for (const name of new Set([...before, ...after].map((fluid) => fluid.name))) {
      const more = total(after, name) - total(before, name);
      if (more > 0) this.fill(name, more);
      else this.moveTo(new Tanks(1, Infinity, [], () => {}), -more, name);
    }
  }

  private fill(name: string, amount: number): number {
    let left = amount;
    for (const [tank, fluid] of this.contents.entries()) {
      const held = fluid?.amount ?? 0;
      const added = (fluid?.name ?? name) === name ? Math.min(left, this.capacity - held) : 0;
      if (added <= 0) continue;
      this.set(tank, name, held + added);
      left -= added;
    }
    return amount - left;
  }

  private set(tank: number, name: string, amount: number): void {
    this.contents[tank] = amount > 0 ? { name, amount } : null;
    this.changed();
  }
}

function findTanks(attachment: Attachment, name: string): Tanks {
  const model = findNear(attachment, name, "Target");
  if (model instanceof Tanks) return model;
  throw new LuaError(`Target '${name}' is not an tank`);
}

function moveFluid(from: Tanks, to: Tanks, limit = Infinity, fluid?: string): number {
  if (fluid !== undefined && !isValidName(fluid)) throw new LuaError(`Unknown fluid '${fluid}'`);
  if (limit <= 0) throw new LuaError("Limit must be > 0");
  return from.moveTo(to, limit, fluid && qualify(fluid));
}

const transfer = [arg.string, arg.optional(arg.integer), arg.optional(arg.string)] as const;

const fluidStorageApi = defineApi<Access<Tanks>>("fluid_storage", {
  "tanks()": "The `name` and `amount` in each tank. Empty tanks are left out, so go through it with `pairs`.",
  tanks: slowMethod([], ({ model }) => [
    new Map(model.contents.flatMap((fluid, index) => (fluid ? [[index + 1, { ...fluid }] as const] : []))),
  ]),

  "pushFluid(toName, limit, fluidName): integer": "Moves fluid to another block, and says how much went.",
  pushFluid: slowMethod(transfer, ({ model, attachment }, name, ...rest) => [
    moveFluid(model, findTanks(attachment, name), ...rest),
  ]),

  "pullFluid(fromName, limit, fluidName): integer": "Takes fluid from another block, and says how much came.",
  pullFluid: slowMethod(transfer, ({ model, attachment }, name, ...rest) => [
    moveFluid(findTanks(attachment, name), model, ...rest),
  ]),
});

const SHELF = "fluids";
const MOST_TANKS = 64;
const USUAL_CAPACITY = 16_000;

const qualified = (fluids: readonly Fluid[] = []): Fluid[] =>
  fluids.map(({ name, amount }) => ({ name: qualify(name), amount }));

export const tankDevice = defineDevice({
  type: "tank",
  doc: "Tanks of fluid, as many mods have.",
  api: fluidStorageApi,
  shelf: SHELF,
  options: ({ z, whole, thing, otherTypes }) => ({
    tanks: whole(1, MOST_TANKS).optional().describe("How many it has."),
    capacity: whole(1).optional().describe("Of each tank, in millibuckets."),
    fluids: z
      .array(z.strictObject({ name: thing, amount: whole(1) }))
      .max(MOST_TANKS)
      .optional()
      .describe("What they hold at first."),
    types: otherTypes,
  }),
  detail: {
    example: "water=8000",
    read: (text) => ({ fluids: parseItems(text, LARGEST_NUMBER).map(({ name, count }) => ({ name, amount: count })) }),
  },
  emulate: ({ argument }) => ({
    tanks: argument(1, between(1, MOST_TANKS)),
    capacity: argument(2, positive),
    types: argument(3, typeNames),
  }),
  build(options, { site, key, earlier }) {
    const shelf = site.shelves.open<readonly (Fluid | null)[]>(SHELF);
    const stored = shelf.get(key);
    const fluids = qualified(options.fluids);
    const count = Math.max(options.tanks ?? 1, fluids.length, (stored?.findLastIndex(Boolean) ?? 0) + 1);
    const capacity = options.capacity ?? Math.max(USUAL_CAPACITY, ...fluids.map((fluid) => fluid.amount));
    const tanks: Tanks = new Tanks(count, capacity, stored ?? fluids, () => shelf.put(key, tanks.contents));
    if (stored && earlier) tanks.restock(qualified(earlier.fluids), fluids);
    return peripheralOf(["tank", "fluid_storage", ...(options.types ?? [])], tanks, fluidStorageApi);
  },
});

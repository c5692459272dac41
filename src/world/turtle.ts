import type { Actor, Grip } from "./actor.js";
import type { BlockWorld } from "./block-world.js";
import { Inventory, type Slots } from "./inventory.js";
import type { ItemStack } from "./items.js";
import type { Occupant } from "./occupant.js";
import { type Direction, type Facing, opposite, type Position, step } from "./position.js";

export const TURTLE_SLOTS = 16;

export const HANDS = ["left", "right"] as const;
export type Hand = (typeof HANDS)[number];

/** The items that give a turtle a peripheral, by the type of that peripheral. */
export const UPGRADE_ITEMS = {
  modem: "computercraft:wireless_modem_normal",
  ender_modem: "computercraft:wireless_modem_advanced",
  speaker: "computercraft:speaker",
  workbench: "minecraft:crafting_table",
} as const;
export type UpgradeType = keyof typeof UPGRADE_ITEMS;

export const UPGRADE_TYPES = Object.keys(UPGRADE_ITEMS) as UpgradeType[];

export const upgradeTypeOf = (item: string | null): UpgradeType | undefined =>
  UPGRADE_TYPES.find((type) => UPGRADE_ITEMS[type] === item);

export const TOOLS = ["pickaxe", "axe", "shovel", "hoe", "sword"] as const;

export const toolItem = (tool: string): string => `minecraft:diamond_${tool}`;

const TOOL_ITEMS = new Set<string | null>(TOOLS.map(toolItem));

export const isTool = (item: string | null): item is string => TOOL_ITEMS.has(item);

/** A tool must be new, and have no enchantments. */
export const isUpgrade = ({ name, damage, nbt }: ItemStack): boolean =>
  upgradeTypeOf(name) !== undefined || (isTool(name) && !damage && !nbt?.Enchantments);

/** Where a turtle that is an item has its upgrades, in its NBT. */
export const UPGRADE_KEYS = { left: "LeftUpgrade", right: "RightUpgrade" } as const;

/** Everything about a turtle that is stored. */
export interface TurtleState {
  position: Position;
  /** Where it started, which no new turtle is given. */
  home?: Position;
  facing: Facing;
  fuel: number | "unlimited";
  selected: number;
  slots: Slots;
  /** The item equipped on each side. */
  left: string | null;
  right: string | null;
  /** The same items in full, where they have a name or NBT. */
  equipped?: Partial<Record<Hand, ItemStack>>;
}

/** Where a turtle reaches, relative to itself. */
export type Reach = "forward" | "back" | "up" | "down";

type Watcher = (changes: Partial<TurtleState>) => void;

/** A turtle's body. What it can do is in `turtle-actions.ts`. */
export class Turtle implements Occupant, Actor {
  user: string | undefined;
  readonly inventory: Inventory;
  /** Since this process started. */
  readonly totals = { dug: 0, fuelUsed: 0 };
  private readonly watchers = new Set<Watcher>();

  constructor(
    readonly world: BlockWorld,
    readonly state: TurtleState,
    readonly block: string,
    readonly fuelLimit: number,
  ) {
    this.inventory = new Inventory(world.catalog, TURTLE_SLOTS, state.slots).watch(() => {
      this.update({ slots: this.inventory.slots });
      world.updates.itemsMoved(this.position);
    });
    state.slots = this.inventory.slots;
  }

  get position(): Position {
    return this.state.position;
  }

  get facing(): Facing {
    return this.state.facing;
  }

  get held(): ItemStack | undefined {
    return this.inventory.get(this.state.selected);
  }

  get grip(): Grip {
    return { inventory: this.inventory, slot: this.state.selected };
  }

  /** The slots in the order in which they take new items. */
  get intake(): number[] {
    return this.inventory.slotsFrom(this.state.selected);
  }

  /** Calls `watcher` after each change of state, until the returned function is called. */
  watch(watcher: Watcher): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  equippedOn(hand: Hand): ItemStack | undefined {
    const { [hand]: name, equipped } = this.state;
    if (name === null) return undefined;
    return equipped?.[hand]?.name === name ? equipped[hand] : { name, count: 1 };
  }

  update(changes: Partial<TurtleState>): void {
    const { world, position: from } = this;
    Object.assign(this.state, changes);
    if (changes.position || changes.facing) {
      world.updates.together(() => {
        // It arrives first, so that nothing falls into its way.
        world.occupy(this.position, this);
        if (changes.position) world.occupy(from, undefined);
      });
    }
    for (const watcher of this.watchers) watcher(changes);
  }

  /** For one that has been an item. The world is not told. */
  putDown({ slots: _, position, facing, ...state }: TurtleState): void {
    Object.assign(this.state, { position, facing });
    this.update(state);
  }

  directionOf(reach: Reach): Direction {
    if (reach === "up" || reach === "down") return reach;
    return reach === "forward" ? this.facing : opposite(this.facing);
  }

  neighbour(reach: Reach): Position {
    return step(this.position, this.directionOf(reach));
  }

  /** Takes items in. What does not fit falls to the ground behind the turtle. */
  collect(stack: ItemStack): void {
    const count = stack.count - this.inventory.insert(stack, this.intake);
    if (count > 0) this.world.litter.drop(this.neighbour("back"), { ...stack, count }, this.user);
  }
}

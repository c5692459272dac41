/** Stacks of items, and names. What is known about each name is in the catalog. */

export type Nbt = { readonly [key: string]: NbtValue };
export type NbtValue = string | number | boolean | Nbt | readonly NbtValue[];

export interface ItemStack {
  readonly name: string;
  readonly count: number;
  /** How much of its durability has been used. */
  readonly damage?: number;
  /** The name that an anvil or a computer's label has given it. */
  readonly label?: string;
  readonly nbt?: Nbt;
}

export const STACK_SIZE = 64;

export const NAME_PATTERN = /^([a-z0-9_.-]{1,64}:)?[a-z0-9_./-]{1,128}$/;

/** Whether text has the form of a name for an item, a block, a fluid or a sound. */
export const isValidName = (name: string): boolean => NAME_PATTERN.test(name);

/** A name with its namespace, which is `minecraft` unless it says otherwise. */
export const qualify = (name: string): string => (name.includes(":") ? name : `minecraft:${name}`);

/** The reverse: a name with its namespace only if that is a mod's. */
export const unqualify = (name: string): string => name.replace(/^minecraft:/, "");

/** A name without its namespace. */
export const shortName = (name: string): string => name.slice(name.indexOf(":") + 1);

export const titleOf = (name: string): string =>
  shortName(name)
    .replaceAll("_", " ")
    .replace(/\b[a-z]/g, (letter) => letter.toUpperCase());

/** Facts by short name. The first row that matches applies. */
export type Rules<Fact> = readonly (readonly [RegExp, Fact])[];

export function lookUp<Fact>(rules: Rules<Fact>, name: string): Fact | undefined {
  const short = shortName(name);
  return rules.find(([pattern]) => pattern.test(short))?.[1];
}

export const stackOf = (name: string, count = 1): ItemStack => ({ name: qualify(name), count });

export const WATER_BOTTLE: ItemStack = { ...stackOf("potion"), nbt: { Potion: "minecraft:water" } };

const DEEPEST_NBT = 16;

export const isNbt = (value: unknown, depth = 0): boolean =>
  typeof value !== "object" ||
  (value !== null && depth < DEEPEST_NBT && Object.values(value).every((inner) => isNbt(inner, depth + 1)));

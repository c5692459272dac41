/**
 * The order of a table's string keys.
 *
 * Tables that were given the same constant keys in the same order share a shape, so an inline cache can remember
 * "in this shape, that key is in slot 2". Shapes are shared by every machine in the process. That is safe because a
 * shape only makes things faster: order, fuel and memory charges are the same for a table that has none.
 */

/** Beyond these a table keeps its keys in a dictionary of its own. */
export const MAX_SHAPE_SIZE = 128;
export const MAX_SHAPE_KEY = 64;

export const fitsShape = (key: unknown): key is string => typeof key === "string" && key.length <= MAX_SHAPE_KEY;

/** The tree of shapes is forgotten and grown again when it holds this many keys, about 10 MB. */
const TREE_LIMIT = 200_000;
const SHAPE_WEIGHT = 8;

/** In place of a slot, or of the -1 for none. */
export const NOT_LOOKED_UP = -2;

let treeWeight = 0;
const branching: Shape[] = [];

export class Shape {
  private children: Map<string, Shape> | undefined = undefined;
  /** The child that was last asked for, which nearly always is the one wanted next. */
  private lastChild: Shape | undefined = undefined;
  /** The slot of each metamethod, by event, filled in when a table of this shape serves as a metatable. */
  eventSlots: number[] | undefined = undefined;

  /** That of `__index` again, which is read most. It is `NOT_LOOKED_UP` until then. */
  indexSlot = NOT_LOOKED_UP;
  /** Its place in a table that caches look-ups, once it has been put there. */
  serial = -1;
  private readonly lastKey = this.size === 0 ? "" : this.keys[this.size - 1];

  /** `keys` and `slots` may run on past `size`, since a shape shares them with its first child. */
  constructor(
    readonly keys: string[],
    private readonly slots: Map<string, number>,
    readonly size: number,
    /** The length of all its keys together. */
    readonly keyBytes: number,
  ) {}

  /** Whether it is in the tree, and not one dictionary's. */
  get isShared(): boolean {
    return this.size > 0 || this === EMPTY_SHAPE;
  }

  /** Whether no table has gone on from it to another. */
  get isLast(): boolean {
    return this.children === undefined;
  }

  /** The key's slot, or -1. */
  find(key: string): number {
    if (this.size === 0 || key.length > MAX_SHAPE_KEY) return -1;
    const slot = this.slots.get(key);
    return slot !== undefined && slot < this.size ? slot : -1;
  }

  /** The shape with one more key, if some constant has made it already. */
  existingChild(key: string): Shape | undefined {
    const child = key.length <= MAX_SHAPE_KEY ? this.children?.get(key) : undefined;
    if (child !== undefined) this.lastChild = child;
    return child;
  }

  /** The child that was last asked for, if this is the key that it adds. It takes no look-up. */
  likelyChild(key: string): Shape | undefined {
    const { lastChild } = this;
    return lastChild !== undefined && lastChild.lastKey === key ? lastChild : undefined;
  }

  /** The shape with one more key, which must be a constant, the host's or a global's name, never a script's data. */
  child(key: string): Shape | undefined {
    if (this.size === MAX_SHAPE_SIZE || key.length > MAX_SHAPE_KEY) return undefined;
    this.lastChild = this.likelyChild(key) ?? this.children?.get(key) ?? this.grow(key);
    return this.lastChild;
  }

  private grow(key: string): Shape {
    if (treeWeight > TREE_LIMIT) {
      for (const shape of branching.splice(0)) {
        shape.children = undefined;
        shape.lastChild = undefined;
      }
      treeWeight = 0;
    }
    const { size } = this;
    // Copying at each power of two keeps a small table from holding a much larger shape's keys alive.
    const shares = this.keys.length === size && (size & (size - 1)) !== 0;
    const keys = shares ? this.keys : this.keys.slice(0, size);
    const slots = shares ? this.slots : new Map(keys.map((name, slot) => [name, slot]));
    keys.push(key);
    slots.set(key, size);
    treeWeight += SHAPE_WEIGHT + (shares ? 0 : size);

    if (this.children === undefined) {
      this.children = new Map();
      branching.push(this);
    }
    const child = new Shape(keys, slots, size + 1, this.keyBytes + key.length);
    this.children.set(key, child);
    return child;
  }
}

const NO_KEYS: string[] = [];
const NO_SLOTS = new Map<string, number>();

/** A shape that is only an identity. It lets a cache recognise one dictionary without keeping it alive. */
export const privateShape = (): Shape => new Shape(NO_KEYS, NO_SLOTS, 0, 0);

export const EMPTY_SHAPE = privateShape();

/** The shape of a dictionary whose keys have changed since a cache last looked. No cache ever holds it. */
export const UNCACHED_SHAPE = privateShape();

/** How many keys the shared tree holds. */
export const sharedShapeWeight = (): number => treeWeight;

export const SHARED_SHAPE_LIMIT = TREE_LIMIT + SHAPE_WEIGHT + MAX_SHAPE_SIZE;

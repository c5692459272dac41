/**
 * Numbers strings by their contents, in time that does not grow with the length of one that has been met before.
 *
 * JavaScript cannot ask whether two strings are the same one. `===` is instant if they are, and reads them both if they
 * are only equal, so the fuel has to cover that, or the copies have to be made to share.
 */
import { LONG_STRING } from "./chains.js";
import { Dictionary } from "./dictionary.js";
import type { Ropes } from "./ropes.js";
import { spend } from "./vm.js";

/** V8 hashes a longer string by its length alone. */
const LONGEST_HASHED = 16_383;

/** How often a string is compared in full before its copies are made to share. */
const PLAIN_COMPARISONS = 4;

const COMPARED_BLOCK = 1024;

/** A tree of strings of one length. A leaf is a string, and a branch tells those below it apart by one character. */
interface Node {
  index: number;
  meetings: number;
  position: number;
  children: Map<number, Node> | undefined;
}

interface Tree {
  readonly root: Node;
  /** How many of its strings V8 has interned. It may compare each further one with all of those. */
  interned: number;
  /** How many strings of this length may still have to be copied out of a rope. */
  ropes: number;
}

const leaf = (index: number, meetings = 0): Node => ({ index, meetings, position: 0, children: undefined });

/** For two strings of one length that are not equal. */
function firstDifference(a: string, b: string): number {
  let at = 0;
  while (a.slice(at, at + COMPARED_BLOCK) === b.slice(at, at + COMPARED_BLOCK)) at += COMPARED_BLOCK;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return at;
}

export class StringPool {
  /** Each different string, in the order that they were met. */
  readonly texts: string[] = [];
  private readonly short = new Dictionary([]);
  private readonly shortIndexes: number[] = [];
  /** A dictionary would hash these at every look-up, where V8 remembers. Too few fit in memory to fill a map. */
  private readonly middling = new Map<string, number>();
  private readonly trees = new Map<number, Tree>();
  /** V8 interns the name of a property, which turns each copy into a pointer to the one that it has. */
  private readonly names: Record<string, boolean> = Object.create(null);

  constructor(private readonly ropes?: Ropes) {}

  /** Where the text is in `texts`. It is added if it is new. */
  indexOf(text: string): number {
    if (text.length <= LONG_STRING) return this.indexOfShort(text);
    if (text.length > LONGEST_HASHED) return this.indexOfLong(text);
    spend(8 + (text.length >> 9));
    const index = this.middling.get(text) ?? this.add(text);
    this.middling.set(text, index);
    return index;
  }

  private add(text: string): number {
    spend(text.length >> (text.length > LONGEST_HASHED ? 7 : 4));
    return this.texts.push(text) - 1;
  }

  private indexOfShort(text: string): number {
    const { short, shortIndexes } = this;
    spend(4 + (text.length >> 4));
    const slot = short.find(text);
    if (slot >= 0) return shortIndexes[slot];
    short.add(text, shortIndexes.length);
    shortIndexes.push(this.add(text));
    return this.texts.length - 1;
  }

  private indexOfLong(text: string): number {
    const tree = this.trees.get(text.length);
    if (tree === undefined) {
      const root = leaf(this.add(text));
      this.trees.set(text.length, { root, interned: 0, ropes: (this.ropes?.unpaidOf(text.length) ?? 0) - 1 });
      return root.index;
    }
    spend(tree.ropes-- > 0 ? text.length >> 6 : 8);
    let node = tree.root;
    while (node.children !== undefined) {
      spend(2);
      const code = text.charCodeAt(node.position);
      const child = node.children.get(code);
      if (child === undefined) {
        node.children.set(code, leaf(this.add(text)));
        return this.texts.length - 1;
      }
      node = child;
    }
    return this.isAt(node, text, tree) ? node.index : this.branch(node, text);
  }

  /** A string is interned once comparing it has cost as much as interning it could. */
  private isAt(node: Node, text: string, tree: Tree): boolean {
    const known = this.texts[node.index];
    if (node.meetings <= PLAIN_COMPARISONS + tree.interned) {
      spend(text.length >> 8);
      if (text !== known) return false;
      if (++node.meetings > PLAIN_COMPARISONS + tree.interned) {
        node.meetings = Number.POSITIVE_INFINITY;
        tree.interned++;
        this.names[known] = true;
      }
      return true;
    }
    this.names[text] = true;
    if (text === known) return true;
    spend(Math.min(tree.interned++ * (text.length >> 8), 2 ** 24));
    return false;
  }

  /** Turns a leaf into a branch between its string and another. */
  private branch(node: Node, text: string): number {
    const known = this.texts[node.index];
    const index = this.add(text);
    node.position = firstDifference(known, text);
    node.children = new Map([
      [known.charCodeAt(node.position), leaf(node.index, node.meetings)],
      [text.charCodeAt(node.position), leaf(index)],
    ]);
    return index;
  }
}

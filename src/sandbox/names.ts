/**
 * The host's functions and objects that a sandbox was given by name. A snapshot cannot hold them, so it holds their
 * paths, and a restored sandbox gets whatever is at the same paths.
 */
import { BoundFunction, type HostValue, hostPartAt, hostPartsOf } from "../lua/index.js";

/** Where a value came from, by its kind and name, and then the keys that lead down to a part of it. */
export type Path = readonly [source: "global" | "module" | "named" | "argument", name: string, ...keys: string[]];

/** What a host function was made from. It stays with the function, however often the value around it is replaced. */
export class Origin {
  /** @param fn There is none for a function that a snapshot named, until the host gives it again. */
  constructor(
    public fn: object | undefined,
    public owner: object | undefined,
    public path?: Path,
  ) {}

  /** Whether calling the two does the same. A function that never says `this` has no use for its owner. */
  isLike({ fn, owner }: Origin): boolean {
    return fn === this.fn && (owner === this.owner || !/\bthis\b/.test(String((fn as { body?: unknown }).body ?? fn)));
  }
}

export const originOf = (part: unknown): Origin | undefined =>
  part instanceof BoundFunction && part.self instanceof Origin ? part.self : undefined;

interface Note {
  readonly path: Path;
  readonly value: HostValue;
}

const partsOf = ({ path, value }: Note): [object, Path][] =>
  hostPartsOf(value).map(([part, keys]) => [part, [...path, ...keys]]);

export class Names {
  /** The latest is last, and hides what the others have at its path. */
  private readonly notes = new Map<string, Note>();

  /** A value without functions is only looked into if there is a snapshot, so that setting one stays quick. */
  note(path: Path, value: HostValue, hasFunctions: boolean): void {
    const [key, note] = [path.join("\0"), { path, value }];
    this.notes.delete(key);
    this.notes.set(key, note);
    for (const [part, place] of hasFunctions ? partsOf(note) : []) {
      const origin = originOf(part);
      if (origin !== undefined) origin.path = place;
    }
  }

  has(path: Path): boolean {
    return this.notes.has(path.join("\0"));
  }

  find(path: Path): HostValue {
    const note = [...this.notes.values()].findLast((note) => note.path.every((key, index) => key === path[index]));
    return note && hostPartAt(note.value, path.slice(note.path.length));
  }

  /** Returns a way to find the path by which a restore will find a function or an object. */
  index(): (part: object) => Path | undefined {
    const present = [...this.notes.values()]
      .filter(({ path }) => path[0] !== "argument")
      .flatMap(partsOf)
      .filter(([part, path]) => this.find(path) === part)
      .sort(([, a], [, b]) => a.length - b.length || (a.join() < b.join() ? -1 : 1));
    const paths = new Map([...present].reverse());
    return (part) => {
      const origin = originOf(part);
      if (origin === undefined) return paths.get(part);
      const { path, fn } = origin;
      if (path !== undefined && (path[0] !== "argument" || fn === undefined)) return path;
      const twin = present.find(([other]) => originOf(other)?.isLike(origin));
      if (twin !== undefined) return twin[1];
      // An argument of `tick` can be found again only if every tick is given the same function.
      return path && originOf(this.find(path))?.isLike(origin) ? path : undefined;
    };
  }

  /** The paths of the globals, and of every field on the way to a function or beside one, sorted and as text. */
  list(): string[] {
    const listed = new Set<string>();
    for (const note of this.notes.values()) {
      const [source] = note.path;
      if (source === "global") listed.add(JSON.stringify(note.path));
      if (source !== "global" && source !== "module") continue;
      const owners = new Set<HostValue>();
      for (const [, keys] of hostPartsOf(note.value).filter(([part]) => originOf(part))) {
        for (let depth = 0; depth < keys.length; depth++) {
          const owner = hostPartAt(note.value, keys.slice(0, depth));
          if (owners.has(owner)) continue;
          owners.add(owner);
          const prefix = [...note.path, ...keys.slice(0, depth)];
          for (const key of Object.keys(owner as object)) listed.add(JSON.stringify([...prefix, key]));
        }
      }
    }
    return [...listed].sort();
  }
}

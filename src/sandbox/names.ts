import { type HostValue, hostPartsOf } from "../lua/index.js";

/** Where a value came from, by its kind and name, and then the keys that lead down to a part of it. */
export type Path = readonly [source: "global" | "module", name: string, ...keys: string[]];

/**
 * The host's functions and objects that a sandbox was given by name. A snapshot cannot hold them, so it holds their
 * paths, and a restored sandbox gets whatever is at the same paths.
 */
export class Names {
  private readonly values = { global: new Map<string, HostValue>(), module: new Map<string, HostValue>() };
  /** A reload or a scratch call imports a module afresh, and the script may still hold parts of the last import. */
  private readonly superseded = new WeakMap<object, Path>();

  /** Answers `value`. A global is only looked into if there is a snapshot, so that setting one stays quick. */
  note([source, name]: Path, value: HostValue): HostValue {
    const earlier = source === "module" ? this.values.module.get(name) : undefined;
    if (earlier !== undefined) {
      for (const [part, keys] of hostPartsOf(earlier)) this.superseded.set(part, [source, name, ...keys]);
    }
    if (typeof value === "object") this.values[source].set(name, value);
    return value;
  }

  has([source, name]: Path): boolean {
    return this.values[source].has(name);
  }

  /** Returns a way to find the shortest path to a function or object. */
  index(): (part: object) => Path | undefined {
    const paths = new Map(hostPartsOf(this.values).reverse() as [object, string[] & Path][]);
    return (part) => paths.get(part) ?? this.superseded.get(part);
  }

  find([source, name, ...wanted]: Path): object | undefined {
    const parts = hostPartsOf(this.values[source].get(name));
    return parts.find(([, keys]) => JSON.stringify(keys) === JSON.stringify(wanted))?.[0];
  }
}

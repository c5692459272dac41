/** What `require` finds: the files beside a script, and then our versions of Bitfighter's helpers. */
import { LuaError } from "../../sandbox/index.js";
import getopt from "../lua/helpers/getopt.lua";
import inspect from "../lua/helpers/inspect.lua";
import stardust from "../lua/helpers/stardust.lua";

/** Reads a file by its path within a script's folder. It throws a `LuaError` for one that is there and will not do. */
export type Folder = (path: string) => Uint8Array | undefined;

/** Every script has what these would define. */
const BUILT_IN = [
  "geometry",
  "luavec",
  "timer",
  "lua_helper_functions",
  "robot_helper_functions",
  "levelgen_helper_functions",
];

const HELPERS = new Map([
  ...Object.entries({ getopt, inspect, stardust }),
  ...BUILT_IN.map((name) => [name, ""] as const),
]);

/** The sandbox itself answers for these. */
const LIBRARIES = ["coroutine", "math", "os", "string", "table", "bit32", "utf8"];

/** No part is empty or begins with a dot, so no path of this form leaves its folder. */
export const isPathWithin = (path: string): boolean => /^[^./\\:\0][^/\\:\0]*(\/[^./\\:\0][^/\\:\0]*)*$/.test(path);

export class Modules {
  private readonly sizes = new Map<string, number>();

  /** `room` is how many bytes its files may have together. */
  constructor(
    private readonly folder: Folder | undefined,
    private readonly room: number,
  ) {}

  has(path: string): boolean {
    return HELPERS.has(path.replace(/\.lua$/, "")) || (path.endsWith(".lua") && this.read(path) !== undefined);
  }

  find(name: string): Uint8Array | string | undefined {
    if (LIBRARIES.includes(name)) return undefined;
    const stem = name.replaceAll(".", "/");
    if (!isPathWithin(stem))
      throw new LuaError(`module '${name}' not found: a module must be in the script's own folder`);
    const source = this.read(`${stem}.lua`) ?? this.read(`${stem}/init.lua`);
    if (!source) {
      if (HELPERS.has(name)) return HELPERS.get(name);
      throw new LuaError(`module '${name}' not found: there is no ${stem}.lua beside the script`);
    }
    this.sizes.set(stem, source.length);
    if ([...this.sizes.values()].reduce((sum, size) => sum + size) <= this.room) return source;
    this.sizes.delete(stem);
    throw new LuaError(`module '${name}' makes the script too large (limit: botSize)`);
  }

  private read(path: string): Uint8Array | undefined {
    return isPathWithin(path) ? this.folder?.(path) : undefined;
  }
}

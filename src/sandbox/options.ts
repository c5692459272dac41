import { didYouMean } from "../base/suggest.js";
import {
  DEFAULT_MACHINE_LIMITS,
  ENGINES,
  type LibraryName as EngineLibrary,
  type EngineName,
  LIBRARIES,
  type MachineLimits,
} from "../lua/index.js";

/** `base`, `coroutine`, `table`, `string`, `math`, `bit32`, `utf8`, `os` or `debug`. None can reach the host. */
export type LibraryName = EngineLibrary | "os";

/** Lua source. A string is encoded as UTF-8, and bytes are taken as they are. */
export type Source = string | Uint8Array;

/** A module is Lua source, or an object that becomes its table. */
export type Module = Source | Readonly<Record<string, unknown>>;

/** Those of `MachineLimits` are the settings of the same names, but `copyDepth` is 200. An error names its limit. */
export interface SandboxLimits extends MachineLimits {
  /** Bytes in the values that one call hands to the host. An entry of a table counts about 32. By default 1 MiB. */
  readonly copySize: number;
  /** Calls that have been made and have not finished. By default 256. */
  readonly callQueue: number;
  /** Bytes in one printed line, and characters of output kept for `takeOutput`. By default 64 KiB. */
  readonly outputSize: number;
}

/** How a sandbox is set up. A misspelt name is refused. */
export interface SandboxOptions<Context = unknown> {
  /** Whatever tells the game whose script this is. A host function gets it from `caller().context`. */
  readonly context?: Context;
  /** Functions, objects and data for the script. */
  readonly globals?: Readonly<Record<string, unknown>>;
  /**
   * Functions and objects that scripts get as arguments or results, by any names, so that a snapshot can find them
   * again. They do not become globals.
   */
  readonly namedValues?: Readonly<Record<string, unknown>>;
  /** The standard libraries to open. By default, all but `debug`. */
  readonly libraries?: readonly LibraryName[];
  /** The host's own Lua, run first and with no limit on fuel, to add, change or remove globals. */
  readonly prelude?: Source;
  /** `strict` refuses undeclared globals. `scratch` runs the script afresh for every call. */
  readonly mode?: "normal" | "strict" | "scratch";
  /** Makes the standard libraries read-only, and with a list, the global tables of those names too. */
  readonly readOnlyLibraries?: boolean | readonly string[];
  /** Gives the script a `require` that finds these modules. */
  readonly modules?:
    | Readonly<Record<string, Module>>
    | ((name: string) => Module | undefined | Promise<Module | undefined>);
  /** Adds the introspection functions, and opens every standard library, `debug` too. They see the prelude's locals. */
  readonly dev?: boolean;
  /** The fuel added for each call or tick. One unit is about one instruction. By default 100,000. */
  readonly fuel?: number;
  /** With `call`, the default, `load`, `call` and `tick` each add fuel. With `tick`, only `tick` does. */
  readonly fuelPer?: "call" | "tick";
  /** The most fuel that can be saved up, and what a sandbox starts with. By default ten times `fuel`. */
  readonly fuelBucket?: number;
  /** What becomes of a call that empties the bucket. By default it is paused. */
  readonly outOfFuel?: "pause" | "fail";
  readonly limits?: Partial<SandboxLimits>;
  /** By default a source that may be slow to compile makes its script wait, and not your game. `inline` is for source that you trust. */
  readonly compile?: "background" | "inline";
  /** By default `jit`. Where code generation is forbidden, it only interprets. */
  readonly engine?: EngineName;
  /**
   * Makes the sandbox deterministic: the same calls give the same results, fuel and snapshots on every runtime. It
   * fixes `math.random`, makes a long compile cost fuel in place of `waiting`, and keeps each `ScriptFunction` until it
   * is released.
   */
  readonly seed?: number;
  /** The game's time in seconds, for `os.clock`, `os.time` and `os.date`. By default each tick is a sixtieth of one. */
  readonly clock?: () => number;
  /** A secret with which snapshots are signed, and without which `restore` refuses them. It does not hide their contents. */
  readonly key?: string | Uint8Array;
  /** Gets each printed line, in place of `takeOutput`. */
  readonly onOutput?: (line: string) => void;
  /** Gets whatever a host function throws, other than a `LuaError`. */
  readonly onHostError?: (error: unknown) => void;
}

const DEFAULT_LIMITS: SandboxLimits = {
  ...DEFAULT_MACHINE_LIMITS,
  copyDepth: 200,
  copySize: 2 ** 20,
  callQueue: 256,
  outputSize: 2 ** 16,
};

const ALL_LIBRARIES: readonly LibraryName[] = [...LIBRARIES, "os"];
const DEFAULT_LIBRARIES = ALL_LIBRARIES.filter((name) => name !== "debug");
const DEFAULT_FUEL = 100_000;
const BUCKET_FILLS = 10;

const CHOICES = {
  mode: ["normal", "strict", "scratch"],
  fuelPer: ["call", "tick"],
  outOfFuel: ["pause", "fail"],
  compile: ["background", "inline"],
  engine: ENGINES,
} as const;

const OPTIONS: readonly string[] = [
  ...Object.keys(CHOICES),
  ...["globals", "libraries", "prelude", "readOnlyLibraries", "modules", "fuel", "fuelBucket", "limits", "seed"],
  ...["context", "namedValues", "clock", "key", "dev", "onOutput", "onHostError"],
];

/** A misspelt limit that was ignored would leave a host unprotected, so every name is checked. */
export function checkNames(what: string, given: readonly string[], known: readonly string[]): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(String(unknown), known) ?? `Choose from ${known.join(", ")}.`;
  throw new TypeError(`Unknown ${what} "${unknown}". ${hint}`);
}

export function checkSource(source: unknown, name: string): void {
  if (typeof source === "string" || source instanceof Uint8Array) return;
  throw new TypeError(`The source of ${name} must be a string or a Uint8Array, not ${typeof source}.`);
}

function checkPositive(name: string, value: unknown): void {
  if (!(typeof value === "number" && value > 0))
    throw new RangeError(`${name} must be a number above 0, not ${value}.`);
}

export interface Configuration extends SandboxOptions {
  readonly libraries: readonly LibraryName[];
  readonly fuel: number;
  readonly fuelBucket: number;
  readonly limits: SandboxLimits;
}

/** @internal Checks the options, and fills in the defaults. */
export function configure(options: SandboxOptions): Configuration {
  const libraries = options.dev ? ALL_LIBRARIES : (options.libraries ?? DEFAULT_LIBRARIES);
  const { fuel = DEFAULT_FUEL, fuelBucket = fuel * BUCKET_FILLS } = options;
  checkNames("option", Object.keys(options), OPTIONS);
  checkNames("library", libraries, ALL_LIBRARIES);
  checkNames("limit", Object.keys(options.limits ?? {}), Object.keys(DEFAULT_LIMITS));
  for (const [name, choices] of Object.entries(CHOICES)) {
    const chosen = options[name as keyof typeof CHOICES];
    if (chosen !== undefined) checkNames(name, [chosen], choices);
  }
  if (options.prelude !== undefined) checkSource(options.prelude, "prelude");
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  for (const [name, value] of Object.entries({ fuel, fuelBucket, ...limits })) checkPositive(name, value);
  if (fuelBucket < fuel) throw new RangeError(`fuelBucket (${fuelBucket}) must be at least fuel (${fuel}).`);
  if (options.mode === "scratch" && libraries.includes("debug")) {
    throw new TypeError(
      "A scratch sandbox cannot have the debug library, through which state would survive a call, nor dev.",
    );
  }
  return { ...options, libraries, fuel, fuelBucket, limits };
}

import { didYouMean } from "../base/suggest.js";
import {
  DEFAULT_MACHINE_LIMITS,
  ENGINES,
  type EngineName,
  LIBRARIES,
  type LibraryName,
  type MachineLimits,
} from "../lua/index.js";

/** Lua source. A string is encoded as UTF-8, and bytes are taken as they are. */
export type Source = string | Uint8Array;

/** A module is Lua source, or an object that becomes its table. */
export type Module = Source | Readonly<Record<string, unknown>>;

/** The error for passing a limit names it. */
export interface SandboxLimits extends MachineLimits {
  /** Bytes in the values that one call hands to the host. An entry of a table counts about 32. */
  readonly copySize: number;
  /** Calls that have been made and have not finished. */
  readonly callQueue: number;
  /** Bytes in one printed line, and characters of output kept for `takeOutput`. */
  readonly outputSize: number;
}

export interface SandboxOptions {
  /** Functions, objects and data for the script. */
  readonly globals?: Readonly<Record<string, unknown>>;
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
  /** By default a source that may be slow to compile goes to a worker thread. `inline` is for source that you trust. */
  readonly compile?: "background" | "inline";
  /** By default `jit`. Where code generation is forbidden, it only interprets. */
  readonly engine?: EngineName;
  /** Fixes `math.random`. */
  readonly seed?: number;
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

const DEFAULT_LIBRARIES = LIBRARIES.filter((name) => name !== "debug");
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
  ...["dev", "onOutput", "onHostError"],
];

/** A misspelt limit that was ignored would leave a host unprotected, so every name is checked. */
export function checkNames(what: string, given: readonly string[], known: readonly string[]): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const hint = didYouMean(String(unknown), known) ?? `Choose from ${known.join(", ")}.`;
  throw new TypeError(`Unknown ${what} "${unknown}". ${hint}`);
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

/** Checks the options, and fills in the defaults. */
export function configure(options: SandboxOptions): Configuration {
  const libraries = options.dev ? LIBRARIES : (options.libraries ?? DEFAULT_LIBRARIES);
  const { fuel = DEFAULT_FUEL, fuelBucket = fuel * BUCKET_FILLS } = options;
  checkNames("option", Object.keys(options), OPTIONS);
  checkNames("library", libraries, LIBRARIES);
  checkNames("limit", Object.keys(options.limits ?? {}), Object.keys(DEFAULT_LIMITS));
  for (const [name, choices] of Object.entries(CHOICES)) {
    const chosen = options[name as keyof typeof CHOICES];
    if (chosen !== undefined) checkNames(name, [chosen], choices);
  }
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

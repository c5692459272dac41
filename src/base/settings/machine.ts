/** Each key is also the name of the setting, and the error for passing a limit names it. */
export interface MachineLimits {
  /** Mebibytes that the script can reach, with what the host holds for it. */
  readonly memory: number;
  /** Calls in progress on one coroutine. */
  readonly callDepth: number;
  /** Coroutines resuming one another. */
  readonly resumeDepth: number;
  /** Nested blocks and expressions in source. */
  readonly syntaxDepth: number;
  /** Nested tables in a value that the host copies. */
  readonly copyDepth: number;
  /** Seconds that one chunk may take to compile. */
  readonly compileTime: number;
  /** Bytes in a regular expression, and its parts once every repeat is written out. */
  readonly regexSize: number;
  /** Items in a list that `setreadonly` locks. */
  readonly readOnlyLength: number;
}

export const DEFAULT_MACHINE_LIMITS: MachineLimits = {
  memory: 64,
  callDepth: 32_768,
  resumeDepth: 200,
  syntaxDepth: 200,
  copyDepth: 1000,
  compileTime: 10,
  regexSize: 1000,
  readOnlyLength: 8192,
};

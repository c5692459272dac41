/** The front end of the patched Fengari that `scripts/steps/fengari.ts` builds. The names are Fengari's. */
declare module "#fengari" {
  /** What the parser is given in place of a Lua state. Any method may throw to end the parse. */
  export interface ParserHost {
    readonly syntaxDepth: number;
    /** The parser keeps its present nesting here, and the most that it has reached in `deepest`. */
    nCcalls: number;
    deepest: number;
    /** Reports work, in steps of a few nanoseconds. */
    spend(steps: number): void;
    /** Reports memory that the parser is about to take. */
    allocate(bytes: number): void;
    /** `near` is the token at fault, and `offset` is how many bytes the lexer has read. */
    fail(message: string, line: number, near?: string, offset?: number): never;
  }

  export interface ParsedFunction {
    readonly code: readonly { readonly code: number }[];
    readonly lineinfo: readonly number[];
    readonly k: readonly { readonly value: undefined | boolean | number | string }[];
    readonly p: readonly ParsedFunction[];
    readonly upvalues: readonly { readonly name: string; readonly instack: boolean; readonly idx: number }[];
    readonly locvars: readonly { readonly varname: string; readonly startpc: number; readonly endpc: number }[];
    readonly numparams: number;
    readonly is_vararg: boolean;
    readonly maxstacksize: number;
    readonly linedefined: number;
    readonly lastlinedefined: number;
  }

  /** It yields only in the build for browsers. */
  export function luaY_parser(host: ParserHost, source: string): Generator<void, ParsedFunction>;
}

import type { Primitive } from "../host/values.js";

/** One compiled source text. It never changes, so any number of machines may share it. */
export interface Chunk {
  /** The name given to `load`, such as `@rom/bios.lua`. */
  readonly name: string;
  /** The name as error messages show it. */
  readonly shortName: string;
  /** Bytes charged to each machine that can reach any of its functions. */
  readonly weight: number;
  readonly main: Prototype;
}

export interface UpvalueInfo {
  readonly name: string;
  /** Whether `index` is a register of the enclosing function, or else one of its upvalues. */
  readonly inStack: boolean;
  readonly index: number;
}

/** A local variable, in scope from instruction `start` up to, but not including, `end`. */
export interface LocalInfo {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

/** One function as the compiler leaves it: Lua 5.3 bytecode, without the integer and bitwise operators. */
export interface Prototype {
  readonly chunk: Chunk;
  /** Instructions in Lua 5.3's 32-bit layout. */
  readonly code: Int32Array;
  /** The source line of each instruction. */
  readonly lines: Int32Array;
  readonly constants: readonly Primitive[];
  readonly upvalues: readonly UpvalueInfo[];
  /** In order of declaration. */
  readonly locals: readonly LocalInfo[];
  readonly params: number;
  readonly isVararg: boolean;
  readonly registers: number;
  /** 0 for a main chunk. */
  readonly firstLine: number;
  readonly lastLine: number;
  /** This function and those inside it as bytes, from which `chunkFromImage` makes a chunk again. Never change them. */
  readonly image: Uint8Array;
  readonly childCount: number;
  /** A function defined inside this one. It is decoded at the first request, and is the same object afterwards. */
  child(index: number): Prototype;
}

/** The first local of a translated `.luax` or `.luan` file. Every other name that a translation makes up starts with it. */
export const SUPPORT = "__luax";

/** A local that marks a function as a part of a `try` at the top level of a translated file. */
export const TOP_LEVEL_PART = `${SUPPORT}_top`;

/** Whether a function is the top level of its file. A translation's is the one function that its chunk returns. */
export function isTopLevel(prototype: Prototype): boolean {
  const { main } = prototype.chunk;
  // The mark comes first, or after the parameter of `catch`.
  if (prototype.locals.slice(0, 2).some(({ name }) => name === TOP_LEVEL_PART)) return true;
  if (prototype.firstLine !== 1) return prototype.firstLine === 0;
  return main.locals[0]?.name === SUPPORT && main.childCount === 1 && main.child(0) === prototype;
}

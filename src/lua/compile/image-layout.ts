/**
 * An image is a compiled function as one run of 32-bit words: it can be transferred from a worker, stored, and decoded
 * a function at a time. It holds, in order, the fields of `Header`, each child's offset, the instructions, their lines,
 * the constants, the upvalues, the locals, and each child's image. Nothing in it points outside, so the image of an
 * inner function is a slice of the outer one's.
 *
 * The compiler imports this file too, so it has to be AssemblyScript as well as TypeScript.
 */

/** Images are stored in dumped functions and hibernated computers. Change this with the layout or the bytecode. */
export const IMAGE_VERSION = 1;

export enum Header {
  Version,
  Words,
  /** The memory that the function and its children take once decoded and prepared by an engine. */
  Weight,
  Params,
  IsVararg,
  Registers,
  FirstLine,
  LastLine,
  Instructions,
  Constants,
  Upvalues,
  Locals,
  Children,
  Size,
}

/** A constant starts with one of these, or with the length of a string. */
export enum Tag {
  Nil = -1,
  False = -2,
  True = -3,
  Number = -4,
}

/** Weights are stored in units of this many bytes, so that any of them fits in a word. */
export const WEIGHT_UNIT = 64;

export const WORD = 4;

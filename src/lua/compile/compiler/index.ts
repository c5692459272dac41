/**
 * The compiler from CC:Tweaked's Lua to an image of Lua 5.3 bytecode, in one pass. It is AssemblyScript, which
 * `scripts/steps/compiler-core.ts` builds, because WebAssembly is quick from its first instruction. JavaScript would read
 * most of a program before V8 had optimised it.
 */
import { startAtoms } from "./atoms.js";
import { startBlocks } from "./blocks.js";
import { startBudget } from "./budget.js";
import { startFunctions } from "./function-code.js";
import { mainFunction } from "./functions.js";
import { joinSections, startImage } from "./image-writer.js";
import { startLabels } from "./labels.js";
import { startLevels } from "./levels.js";
import { startLexer } from "./lexer.js";
import { startOperands } from "./operand.js";
import { startPauses } from "./pauses.js";
import { source, startSource } from "./source.js";
import { startStatements } from "./statements.js";

export { bytes, steps } from "./budget.js";
export { deepest } from "./levels.js";

/** Forgets the last compilation, however that ended. Answers where the next one's source is to be put. */
export function prepare(length: i32, secret: u32, effort: f64, memory: f64, syntaxDepth: i32): usize {
  heap.reset();
  startSource(length);
  startBudget(effort, memory);
  startLevels(syntaxDepth);
  startPauses();
  startAtoms(secret);
  startLexer();
  startFunctions();
  startBlocks();
  startLabels();
  startOperands();
  startStatements();
  startImage();
  return source.start;
}

/** Answers where the image is. */
export function compile(): usize {
  mainFunction();
  return joinSections();
}

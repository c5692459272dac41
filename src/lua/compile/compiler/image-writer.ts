/**
 * Writes the image of `../image-layout.ts`. Each function's own section is written when it ends, and at last they are
 * all joined in the order that they began.
 */
import { Header, IMAGE_VERSION, Tag, WEIGHT_UNIT, WORD } from "../image-layout.js";
import { Atom } from "./atoms.js";
import { FunctionCode, fn } from "./function-code.js";

/** What decoding and running add to the image's own bytes. */
const FUNCTION_BYTES = 640;
const INSTRUCTION_BYTES = 60;
const NAMED_ITEM_BYTES = 64;

let sections = changetype<(StaticArray<i32> | null)[]>(0);

/** Where the next word goes. */
let at: usize = 0;

export function startImage(): void {
  sections = [] as (StaticArray<i32> | null)[];
}

export function claimSection(): void {
  fn.serial = sections.push(null) - 1;
}

function wordsOf(atom: Atom): i32 {
  return 1 + (atom.tag >= 0 ? (atom.tag + WORD - 1) / WORD : atom.tag === Tag.Number ? 2 : 0);
}

function writeWord(word: i32): void {
  store<i32>(at, word);
  at += WORD;
}

function writeWords(start: usize, count: i32): void {
  memory.copy(at, start, count * WORD);
  at += count * WORD;
}

function writeAtom(atom: Atom): void {
  store<i32>(at, atom.tag);
  memory.copy(at + WORD, atom.start, atom.tag >= 0 ? atom.tag : (wordsOf(atom) - 1) * WORD);
  at += wordsOf(atom) * WORD;
}

function writeVariable(name: Atom, first: i32, second: i32): void {
  writeAtom(name);
  writeWord(first);
  writeWord(second);
}

function namedWords(): i32 {
  let words = 2 * (fn.upvalues.length + fn.locals.length);
  for (let index = 0; index < fn.constants.length; index++) words += wordsOf(fn.constants[index]);
  for (let index = 0; index < fn.upvalues.length; index++) words += wordsOf(fn.upvalues[index].variable.name);
  for (let index = 0; index < fn.locals.length; index++) words += wordsOf(fn.locals[index].name);
  return words;
}

export function writeSection(): void {
  const named = namedWords();
  const section = new StaticArray<i32>(Header.Size + fn.children.length + 2 * fn.here + named);
  let words = section.length;
  at = changetype<usize>(section) + Header.Size * WORD;
  for (let index = 0; index < fn.children.length; index++) {
    writeWord(words);
    words += fn.children[index];
  }
  writeWords(fn.code.dataStart, fn.here);
  writeWords(fn.lines.dataStart, fn.here);
  for (let index = 0; index < fn.constants.length; index++) writeAtom(fn.constants[index]);
  for (let index = 0; index < fn.upvalues.length; index++) {
    const upvalue = fn.upvalues[index];
    writeVariable(upvalue.variable.name, upvalue.inStack ? 1 : 0, upvalue.index);
  }
  for (let index = 0; index < fn.locals.length; index++) {
    const local = fn.locals[index];
    writeVariable(local.name, local.start, local.end);
  }

  const items = fn.constants.length + fn.upvalues.length + fn.locals.length;
  const decoded = FUNCTION_BYTES + fn.here * INSTRUCTION_BYTES + items * NAMED_ITEM_BYTES;
  const weight = fn.childrenWeight + (decoded + (section.length + named) * WORD + WEIGHT_UNIT - 1) / WEIGHT_UNIT;
  writeHeader(section, words, weight);
  sections[fn.serial] = section;
  const outer = fn.outer as FunctionCode;
  outer.children.push(words);
  outer.childrenWeight += weight;
}

function writeHeader(section: StaticArray<i32>, words: i32, weight: i32): void {
  section[Header.Version] = IMAGE_VERSION;
  section[Header.Words] = words;
  section[Header.Weight] = weight;
  section[Header.Params] = fn.params;
  section[Header.IsVararg] = fn.isVararg ? 1 : 0;
  section[Header.Registers] = fn.registers;
  section[Header.FirstLine] = fn.firstLine;
  section[Header.LastLine] = fn.lastLine;
  section[Header.Instructions] = fn.here;
  section[Header.Constants] = fn.constants.length;
  section[Header.Upvalues] = fn.upvalues.length;
  section[Header.Locals] = fn.locals.length;
  section[Header.Children] = fn.children.length;
}

/** Answers where the whole image starts. */
export function joinSections(): usize {
  const start = heap.alloc((sections[0] as StaticArray<i32>)[Header.Words] * WORD);
  at = start;
  for (let index = 0; index < sections.length; index++) {
    const section = sections[index] as StaticArray<i32>;
    writeWords(changetype<usize>(section), section.length);
  }
  return start;
}

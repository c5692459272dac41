/** Decodes the images of `image-layout.ts`. */
import { toLatin1, viewBytes, writeLatin1 } from "../../base/bytes.js";
import { LuaSyntaxError } from "../errors.js";
import type { Primitive } from "../host/values.js";
import { detach } from "../runtime/vm.js";
import { Header, IMAGE_VERSION, Tag, WEIGHT_UNIT, WORD } from "./image-layout.js";
import type { Chunk, LocalInfo, Prototype, UpvalueInfo } from "./prototype.js";

const wordsFor = (bytes: number): number => Math.ceil(bytes / WORD);

/** One number, as a double and as two words. */
const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function encodeConstant(value: Primitive): Int32Array {
  if (typeof value === "number") {
    double[0] = value;
    return Int32Array.of(Tag.Number, ...halves);
  }
  if (typeof value !== "string") return Int32Array.of(value === undefined ? Tag.Nil : value ? Tag.True : Tag.False);
  const words = new Int32Array(1 + wordsFor(value.length));
  words[0] = value.length;
  writeLatin1(viewBytes(words), WORD, value);
  return words;
}

/** A copy of a function's image in which one constant is different. */
export function imageWithConstant({ image }: Prototype, index: number, value: Primitive): Uint8Array {
  const old = new Int32Array(image.buffer, image.byteOffset, image.length / WORD);
  const reader = readerAtConstants(old);
  reader.skipConstants(index);
  const start = reader.position;
  reader.skipConstants(1);
  const constant = encodeConstant(value);

  const growth = constant.length - (reader.position - start);
  const words = new Int32Array(old.length + growth);
  words.set(old.subarray(0, start));
  words.set(constant, start);
  words.set(old.subarray(reader.position), start + constant.length);
  words[Header.Words] += growth;
  words[Header.Weight] += Math.ceil((2 * growth * WORD) / WEIGHT_UNIT);
  for (let child = 0; child < old[Header.Children]; child++) words[Header.Size + child] += growth;
  return new Uint8Array(words.buffer);
}

/** Interning takes five times as long as decoding, which the constants of a large table of data would not repay. */
const INTERNED_CONSTANTS = 1024;
const INTERNED_LENGTH = 64;

/** V8 keeps one copy of each property name, and compares two of those by address alone. */
function intern(text: string): string {
  const holder: Record<string, boolean> = Object.create(null);
  holder[text] = true;
  return Object.keys(holder)[0];
}

class ImageReader {
  private bytes: Uint8Array | undefined = undefined;

  constructor(
    private readonly words: Int32Array,
    public position: number,
  ) {}

  word(): number {
    return this.words[this.position++];
  }

  text(length = this.word()): string {
    const start = this.position * WORD;
    this.position += wordsFor(length);
    this.bytes ??= viewBytes(this.words);
    return toLatin1(this.bytes, start, start + length);
  }

  constants(count: number): Primitive[] {
    const constants: Primitive[] = [];
    for (let index = 0; index < count; index++) {
      const constant = this.constant();
      const isInterned =
        index < INTERNED_CONSTANTS && typeof constant === "string" && constant.length <= INTERNED_LENGTH;
      constants.push(isInterned ? intern(constant) : constant);
    }
    return constants;
  }

  skipConstants(count: number): void {
    for (let index = 0; index < count; index++) {
      const tag = this.word();
      this.position += tag >= 0 ? wordsFor(tag) : tag === Tag.Number ? 2 : 0;
    }
  }

  variables<Variable>(count: number, Kind: new (words: Int32Array, at: number, after: number) => Variable): Variable[] {
    const { words } = this;
    const variables: Variable[] = [];
    for (let index = 0; index < count; index++) {
      const after = this.position + 1 + wordsFor(words[this.position]);
      variables.push(new Kind(words, this.position, after));
      this.position = after + 2;
    }
    return variables;
  }

  private constant(): Primitive {
    const tag = this.word();
    if (tag >= 0) return this.text(tag);
    if (tag !== Tag.Number) return tag === Tag.Nil ? undefined : tag === Tag.True;
    halves[0] = this.word();
    halves[1] = this.word();
    const value = double[0];
    // V8 would otherwise keep even a small whole number as a boxed double.
    return (value | 0) === value ? value | 0 : value;
  }
}

const readerAtConstants = (words: Int32Array): ImageReader =>
  new ImageReader(words, Header.Size + words[Header.Children] + 2 * words[Header.Instructions]);

/** Running needs every variable's numbers, and hardly any name. */
abstract class Named {
  private decoded: string | undefined = undefined;

  constructor(
    private readonly words: Int32Array,
    private readonly at: number,
  ) {}

  get name(): string {
    this.decoded ??= new ImageReader(this.words, this.at).text();
    return this.decoded;
  }
}

class DecodedUpvalue extends Named implements UpvalueInfo {
  readonly inStack: boolean;
  readonly index: number;

  constructor(words: Int32Array, at: number, after: number) {
    super(words, at);
    this.inStack = words[after] !== 0;
    this.index = words[after + 1];
  }
}

class DecodedLocal extends Named implements LocalInfo {
  readonly start: number;
  readonly end: number;

  constructor(words: Int32Array, at: number, after: number) {
    super(words, at);
    this.start = words[after];
    this.end = words[after + 1];
  }
}

/** Many functions are never called, so what only a call needs is decoded later. */
class DecodedPrototype implements Prototype {
  readonly code: Int32Array;
  readonly lines: Int32Array;
  readonly upvalues: readonly UpvalueInfo[];
  readonly params: number;
  readonly isVararg: boolean;
  readonly registers: number;
  readonly firstLine: number;
  readonly lastLine: number;
  readonly childCount: number;
  private readonly localsStart: number;
  private decodedConstants: readonly Primitive[] | undefined = undefined;
  private decodedLocals: readonly LocalInfo[] | undefined = undefined;
  private readonly children: (Prototype | undefined)[];

  constructor(
    readonly chunk: Chunk,
    private readonly words: Int32Array,
  ) {
    this.params = words[Header.Params];
    this.isVararg = words[Header.IsVararg] !== 0;
    this.registers = words[Header.Registers];
    this.firstLine = words[Header.FirstLine];
    this.lastLine = words[Header.LastLine];
    this.childCount = words[Header.Children];
    this.children = new Array(this.childCount);

    const codeStart = Header.Size + this.childCount;
    const count = words[Header.Instructions];
    this.code = words.subarray(codeStart, codeStart + count);
    this.lines = words.subarray(codeStart + count, codeStart + 2 * count);

    const reader = readerAtConstants(words);
    reader.skipConstants(words[Header.Constants]);
    this.upvalues = reader.variables(words[Header.Upvalues], DecodedUpvalue);
    this.localsStart = reader.position;
  }

  get constants(): readonly Primitive[] {
    this.decodedConstants ??= readerAtConstants(this.words).constants(this.words[Header.Constants]);
    return this.decodedConstants;
  }

  get locals(): readonly LocalInfo[] {
    this.decodedLocals ??= new ImageReader(this.words, this.localsStart).variables(
      this.words[Header.Locals],
      DecodedLocal,
    );
    return this.decodedLocals;
  }

  get image(): Uint8Array {
    return new Uint8Array(this.words.buffer, this.words.byteOffset, this.words.byteLength);
  }

  child(index: number): Prototype {
    this.children[index] ??= this.decodeChild(this.words[Header.Size + index]);
    return this.children[index];
  }

  private decodeChild(start: number): Prototype {
    return new DecodedPrototype(this.chunk, this.words.subarray(start, start + this.words[start + Header.Words]));
  }
}

const SHORT_FILE_LENGTH = 255;
const SHORT_LITERAL_LENGTH = 29;
const SHORT_SOURCE_LENGTH = 13;

/** A chunk's name as error messages show it: `@file`, `=literal`, or else the start of the source. */
export function shortNameOf(name: string): string {
  if (name[0] === "=") return name.slice(1, 1 + SHORT_LITERAL_LENGTH);
  if (name[0] === "@")
    return name.length > 1 + SHORT_FILE_LENGTH ? `...${name.slice(-SHORT_FILE_LENGTH)}` : name.slice(1);
  const [start] = name.slice(0, SHORT_SOURCE_LENGTH).split(/[\r\n]/);
  return `[string "${start}${start.length < name.length ? "..." : ""}"]`;
}

class DecodedChunk implements Chunk {
  readonly shortName: string;
  readonly weight: number;
  readonly main: Prototype;

  constructor(
    readonly name: string,
    words: Int32Array,
  ) {
    this.shortName = detach(shortNameOf(name));
    this.weight = words[Header.Weight] * WEIGHT_UNIT + name.length;
    this.main = new DecodedPrototype(this, words);
  }
}

/**
 * Makes a chunk whose main function is the one in a `Prototype.image`, and keeps the bytes. The engines do not verify
 * bytecode, so the image must be one that no script could have changed.
 */
export function chunkFromImage(image: Uint8Array, name: string): Chunk {
  const aligned = image.byteOffset % WORD === 0 ? image : new Uint8Array(image);
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, Math.floor(aligned.length / WORD));
  if (words[Header.Version] !== IMAGE_VERSION || words[Header.Words] !== words.length) {
    throw new LuaSyntaxError(`${shortNameOf(name)}: compiled code is damaged, or from another version of Moonrack`);
  }
  return new DecodedChunk(name, words);
}

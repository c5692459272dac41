/** Lua language server definitions for what a host has declared. */

import { HostFunction } from "../lua/index.js";
import {
  ANY_ARGUMENTS,
  comment,
  declareAll,
  declareFunction,
  declareValue,
  definitionFile,
  type Entries,
  isName,
  pathTo,
  type Signature,
  signatureOf,
} from "./annotations.js";
import { type DeclaredFunction, Handle, LuaClass, type Member, type PlainFunction } from "./declarations.js";
import { isRecord } from "./to-lua.js";

export interface Definitions {
  /** The same object that a sandbox or computer is given. */
  readonly globals?: Readonly<Record<string, unknown>>;
  /** Classes that no global, parameter or `returns` refers to. */
  readonly classes?: readonly LuaClass<never>[];
}

const BUILT_IN: Entries = {
  getFuel: ["", "number", "Returns the fuel that this script has left."],
  isValid: ["object:any", "boolean", "Whether a value is one of the host's objects, and can still be used."],
  persist: [
    "name:string initial:table?",
    "table",
    "Returns the table of that name, which outlasts a reload. The first time, it is `initial` or a new one.",
  ],
};

const IS_VALID: Signature = { doc: "Whether the object can still be used.", params: [], returns: "boolean" };
const OPERATORS = ["add", "sub", "mul", "div", "mod", "pow", "unm", "concat", "len"];

class Writer {
  readonly declarations: string[] = [];
  private readonly open = new Set<object>();

  constructor(readonly classes: Set<LuaClass<never>>) {}

  value(path: string, value: unknown): void {
    if (typeof value === "function" || value instanceof HostFunction) {
      this.declarations.push(declareFunction(path, this.signature(value as PlainFunction)));
    } else if (typeof value === "object" && value !== null && isRecord(value) && !this.open.has(value)) {
      this.open.add(value);
      this.declarations.push(`${path} = {}`);
      for (const [key, field] of Object.entries(value)) this.value(pathTo(path, key), field);
      this.open.delete(value);
    } else this.declarations.push(declareValue(path, this.typeOf(value)));
  }

  class({ name, definition }: LuaClass<never>): void {
    const { doc, methods = {}, getters = {}, setters = {}, metamethods = {} } = definition;
    const local = isName(name) ? name : "class";
    const lines = [...comment(doc), `---@class ${name}`];
    for (const [field, member] of Object.entries({ ...setters, ...getters })) {
      const { doc = "", params, returns = field in getters ? "any" : params[0]?.type } = this.signature(member);
      lines.push(`---@field ${field} ${returns} ${doc.replace(/\s+/g, " ")}`.trimEnd());
    }
    for (const operator of OPERATORS.filter((operator) => `__${operator}` in metamethods)) {
      const { params, returns = "any" } = this.signature(metamethods[`__${operator}`]);
      const operand = operator === "unm" || operator === "len" ? "" : `(${params[1]?.type ?? "any"})`;
      lines.push(`---@operator ${operator}${operand}: ${returns}`);
    }
    // The block keeps the local from hiding a global of the same name.
    const opening = ["do", ...lines, `local ${local} = {}`].join("\n");
    this.declarations.push(opening, declareFunction(`${local}:isValid`, IS_VALID));
    for (const [method, member] of Object.entries(methods)) {
      const path = isName(method) ? `${local}:${method}` : pathTo(local, method);
      this.declarations.push(declareFunction(path, this.signature(member)));
    }
    this.declarations.push("end");
  }

  private signature(fn: DeclaredFunction | Member<never>): Signature {
    if (typeof fn === "function") return { params: ANY_ARGUMENTS };
    for (const kind of [fn.docs?.returns, ...fn.params.map((param) => param.class)]) {
      if (kind instanceof LuaClass) this.classes.add(kind);
    }
    return signatureOf(fn.params, fn.docs);
  }

  private typeOf(value: unknown): string {
    if (value instanceof Handle) {
      this.classes.add(value.kind);
      return value.kind.name;
    }
    if (value === undefined || value === null) return "any";
    if (value instanceof Uint8Array) return "string";
    return typeof value === "object" ? "table" : typeof value;
  }
}

/** The text of a file that gives players completion and help for a declared API. */
export function luaDefinitions({ globals = {}, classes = [] }: Definitions): string {
  const writer = new Writer(new Set(classes));
  const unhidden = Object.entries(BUILT_IN).filter(([name]) => !(name in globals));
  writer.declarations.push(...declareAll(Object.fromEntries(unhidden)));
  for (const [name, value] of Object.entries(globals)) writer.value(pathTo(undefined, name), value);
  // The set grows as classes refer to others.
  for (const kind of writer.classes) writer.class(kind);
  return definitionFile(writer.declarations);
}

/** `.luax`: Lua with imports, exports and enums. */
import { didYouMean } from "../../base/suggest.js";
import { SUPPORT } from "../compile/prototype.js";
import type { Cursor, Slot } from "./cursor.js";
import { DialectParser } from "./dialect.js";
import { Imports, inBraces } from "./imports.js";
import { NAME, STRING } from "./lexer.js";
import { words } from "./outline.js";
import type { Expression } from "./parser.js";
import { enumShape, type Shape } from "./scopes.js";

const MODULE = `${SUPPORT}_module`;
const MODULE_COMMENT = /^[ \t]*---?[ \t]*@module\b/m;

/** A number needs brackets before these. */
const SUFFIXES = new Set([".", ":", "[", "(", "{", STRING]);

/** A suggestion compares the mistake with each member, so one from a huge enum is not worth its time. */
const MOST_CANDIDATES = 200;

export class LuaxParser extends DialectParser {
  private readonly imports: Imports;
  private hasSingleExport = false;
  private readonly fileReturns: { line: number; vacancy?: Slot }[] = [];

  constructor(cursor: Cursor, links: ReadonlyMap<number, Shape>) {
    super(cursor);
    this.imports = new Imports(this, links);
    this.outline.isOpen = MODULE_COMMENT.test(cursor.token.space);
    if (this.outline.isOpen) this.outline.exports = new Set();
  }

  protected override file(): void {
    const { cursor } = this;
    const start = cursor.write("");
    super.file();
    this.imports.finish();
    const { exports, isOpen } = this.outline;
    if (!exports && !this.hasSingleExport) return;

    for (const { line, vacancy } of this.fileReturns) {
      if (vacancy === undefined) cursor.fail("a file with exports cannot also return a value", line);
      else cursor.fill(vacancy, ` ${MODULE}`);
    }
    const table = exports ? `${SUPPORT}.module(${words(exports)}${isOpen ? ", _ENV" : ""})` : "nil";
    cursor.fill(start, `local ${MODULE} = ${table} do ${isOpen ? `local _ENV = ${MODULE}; ` : ""}`);
    cursor.write(` end return ${MODULE}`);
  }

  protected override returned(line: number, vacancy?: Slot): void {
    super.returned(line, vacancy);
    if (this.fn.isMain) this.fileReturns.push({ line, vacancy });
  }

  protected override statement(): void {
    const { cursor } = this;
    if (this.atKeyword("export")) this.exportStatement();
    else if (this.atEnum()) this.enumStatement(this.outline.isOpen && this.scopes.isTopLevel);
    else if (this.imports.statement()) return;
    else if (cursor.atWord("from") && cursor.peek().type === NAME) cursor.fail("'import' expected after 'from NAME'");
    else super.statement();
  }

  private atEnum(): boolean {
    return this.cursor.atWord("enum") && this.cursor.peek().type === NAME;
  }

  private exportStatement(): void {
    const { cursor, outline } = this;
    if (!this.scopes.isTopLevel) cursor.fail("'export' is only allowed at the top level of a file");
    if (cursor.peek().type === "local") cursor.fail("'export' already declares a local; leave out 'local'");
    const isSingle = cursor.peek().text === "as";
    if (this.hasSingleExport && isSingle) cursor.fail("a file can have only one 'export as'");
    if (isSingle ? outline.exports : this.hasSingleExport) {
      cursor.fail(`'export as' cannot be used beside ${this.outline.isOpen ? "@module" : "a plain 'export'"}`);
    }
    const slot = cursor.take("local");
    if (isSingle) this.singleExport(slot);
    else if (this.atEnum()) {
      cursor.fill(slot, "");
      this.enumStatement(true);
    } else {
      const names = this.localStatement((variable) => Object.assign(variable, { isExported: true }));
      for (const name of names) this.publish(name);
    }
  }

  private singleExport(slot: Slot): void {
    const { cursor } = this;
    this.hasSingleExport = true;
    cursor.take("");
    if (cursor.next === "function" && cursor.peek().type === NAME) {
      const [name] = this.localStatement();
      cursor.write(` ${MODULE} = ${name};`);
    } else {
      cursor.fill(slot, `${MODULE} =`);
      this.expression();
    }
  }

  /** Copies a local to the module, which happens again whenever it is assigned. */
  private publish(name: string): void {
    this.outline.exports ??= new Set();
    this.outline.exports.add(name);
    this.cursor.write(` ${MODULE}.${name} = ${name};`);
  }

  private enumStatement(isExported: boolean): void {
    const { cursor } = this;
    const slot = cursor.take("");
    const name = cursor.name("");
    const seen = new Set<string>();
    const members = inBraces(cursor, () => {
      if (seen.has(cursor.token.text)) cursor.fail(`enum ${name} already has a member '${cursor.token.text}'`);
      seen.add(cursor.token.text);
      return cursor.name("");
    });
    this.declare(name).shape = enumShape(members);
    const fields = members.map((member, index) => `${member} = ${index + 1}`);
    cursor.fill(slot, `local ${name} = { ${fields.join(", ")} };`);
    if (!isExported) return;
    this.outline.enums.set(name, members);
    this.publish(name);
  }

  protected override assigned({ name }: Expression, line: number): void {
    if (name === undefined) return;
    const variable = this.scopes.find(name);
    if (variable === undefined) {
      if (this.outline.isOpen && this.fn.isMain && name !== "_ENV") this.outline.exports?.add(name);
      return;
    }
    if (variable.shape?.members) this.cursor.fail(`cannot assign to the enum ${name}`, line);
    variable.shape = undefined;
    if (variable.isExported) this.publish(name);
  }

  /** Turns `Kind.A` and `module.Kind.A` into a number. */
  protected override variable(): Expression {
    const { cursor } = this;
    const variable = this.scopes.find(cursor.token.text);
    if (variable) variable.isUsed = true;
    let shape = variable?.shape;
    let { token } = cursor;
    for (let length = 3; shape; length += 2) {
      const dot = cursor.peek(token);
      const field = dot.type === "." ? cursor.peek(dot) : dot;
      if (field === dot || field.type !== NAME) break;
      if (shape.members) return this.constant(token.text, shape, field.text, length);
      shape = shape.enums.get(field.text);
      token = field;
    }
    return super.variable();
  }

  private constant(name: string, { members, names = [] }: Shape, member: string, length: number): Expression {
    const { cursor } = this;
    const value = members?.get(member);
    if (value === undefined) {
      const hint = didYouMean(member, names.slice(0, MOST_CANDIDATES));
      cursor.fail(`enum ${name} has no member '${member}'${hint ? `. ${hint}` : ""}`);
    }
    const { line } = cursor.token;
    const slot = cursor.mark();
    for (let count = 0; count < length; count++) cursor.take("");
    if (cursor.next === "=") cursor.fail(`cannot assign to the constant ${name}.${member}`, line);
    cursor.fill(slot, SUFFIXES.has(cursor.next) ? `(${value})` : cursor.next === ".." ? `${value} ` : `${value}`);
    return { kind: "other" };
  }
}

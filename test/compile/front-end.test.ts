import { describe, expect, test } from "vitest";
import { redefine, replace } from "../../scripts/fengari/patch.js";
import { chunkFromImage, compileNow } from "../../src/lua/compile/compile.js";
import { DEFAULT_MACHINE_LIMITS } from "../../src/lua/machine.js";

const compile = (source, name = "=x", limits = {}) =>
  compileNow(source, name, { ...DEFAULT_MACHINE_LIMITS, ...limits });
const constantsOf = (source) => compile(source).main.constants;
const bytes = (text, encoding = "utf8") => Buffer.from(text, encoding).toString("latin1");

function problemWith(source, name = "=x", limits = {}) {
  try {
    compile(source, name, limits);
  } catch (error) {
    return error.name === "LuaSyntaxError" ? error.message : error;
  }
}

describe("the language", () => {
  test.each([
    ["100000 * 100000", 1e10],
    ["2147483647 + 1", 2 ** 31],
    ["9007199254740993", 2 ** 53],
    ["0xffffffffff", 2 ** 40 - 1],
    ["0x.8p1", 1],
    ["0xA.8", 10.5],
    ["7 / 2", 3.5],
    ["7 % -3", -2],
    ["-2 ^ 2", -4],
    ["1e999", Number.POSITIVE_INFINITY],
  ])("%s is a double", (expression, value) => {
    expect(constantsOf(`return ${expression}`)).toEqual([value]);
  });

  test("strings with the same hexadecimal digits stay distinct", () => {
    expect(constantsOf(String.raw`return "\1\17", "\17\1", "1", 1`)).toEqual(["\x01\x11", "\x11\x01", "1", 1]);
  });

  test("names that mean something to JavaScript are ordinary", () => {
    expect(constantsOf("return __proto__, constructor, hasOwnProperty")).toEqual([
      "__proto__",
      "constructor",
      "hasOwnProperty",
    ]);
  });

  test("an unknown escape is its letter, and the known ones make bytes", () => {
    expect(constantsOf(String.raw`return "\q\.\x41\65\u{20ac}\z   \255"`)).toEqual(["q.AA\xe2\x82\xac\xff"]);
  });

  test("goto is a keyword only before a label's name", () => {
    const source = "function t.goto() end goto = { goto = goto } if goto then goto(1) else goto goto end ::goto::";
    expect(constantsOf(source)).toContain("goto");
  });

  test("a call is on the line where its arguments begin", () => {
    expect([...compile("a\n:b()\n:c()").main.lines]).toEqual([2, 2, 2, 3, 3, 3]);
  });
});

describe("a syntax error", () => {
  test.each([
    ["return )", "x:1: unexpected symbol near ')'"],
    ["abc", "x:1: syntax error near <eof>"],
    ["x = 12.3.4", "x:1: malformed number near '12.3.4'"],
    ["x = 1..2", "x:1: malformed number near '1..2'"],
    ["local 'a b'", "x:1: <name> expected near ''a b''"],
    ["local 12", "x:1: <name> expected near '12'"],
    ["x = 'a\nb'", "x:1: unfinished string near ''a'"],
    ["x = a.", "x:1: <name> expected near <eof>"],
    ["a()\n\r  \r\n\t\n =", "x:4: syntax error near '='"],
    ["x = 0b1", "x:1: malformed number near '0b1'"],
    ["x = '\\300'", "x:1: escape sequence too large near ''\\300''"],
    ["x = [[\n", "x:2: unfinished long string (started at line 1) near <eof>"],
    ["for i = 1, 2 do\n", "x:2: 'end' expected (to close 'for' at line 1) near <eof>"],
    ["break\n\n", "x:1: break outside loop at line 1"],
    ["\ngoto away\n", "x:2: no visible label 'away' for <goto> at line 2"],
    ["::a:: ::a::", "x:1: label 'a' already defined on line 1"],
    ["goto a local b ::a:: b()", "x:1: <goto a> at line 1 jumps into the scope of local 'b'"],
    ["local a ".repeat(201), "x:1: main function has more than 200 local variables"],
    [`f(${"1,".repeat(300)}1)`, "x:1: function or expression too complex near '1'"],
  ])("is worded as in CC:Tweaked: %#", (source, message) => {
    expect(problemWith(source)).toBe(message);
  });

  test.each(["1 // 2", "1 & 2", "1 | 2", "1 ~ 2", "~1", "1 << 2", "1 >> 2"])("in %s points to bit32", (expression) => {
    expect(problemWith(`return ${expression}`)).toMatch(/^x:1: .* near '.*bit32/);
  });

  test.each([
    ["@dir/file.lua", "dir/file.lua"],
    ["return +", '[string "return +"]'],
    ["first\nsecond", '[string "first..."]'],
    ["a very long line of source", '[string "a very long l..."]'],
  ])("shows the name %j as %s", (name, shown) => {
    expect(problemWith("+", name)).toBe(`${shown}:1: unexpected symbol near '+'`);
  });

  test("quotes only the start of a huge token", () => {
    expect(problemWith(`'${"a".repeat(100_000)}\n`).length).toBeLessThan(300);
  });
});

describe("source as people save it", () => {
  const clean = "\nlocal text = [[one\ntwo]]\nreturn text .. 'a\\\nb'\n";

  test.each([
    ["a byte-order mark", bytes(`\ufeff${clean}`)],
    ["a #! line", `#!/usr/bin/env lua${clean}`],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["all three", bytes(`\ufeff#!lua${clean.replaceAll("\n", "\r\n")}`)],
  ])("compiles with %s to the same code and lines", (_, source) => {
    expect(compile(source).main.image).toEqual(compile(clean).main.image);
  });

  test.each([
    ["UTF-16", bytes("\ufeffprint(1)", "utf16le")],
    ["UTF-16", bytes("print(1)", "utf16le")],
    ["UTF-16", Buffer.from("\ufeffprint(1)", "utf16le").swap16().toString("latin1")],
    ["curly quotes", bytes("print(“hello”)")],
    ["curly quotes", bytes("print('hello’)\n")],
    ["curly quotes", "print(\x93hello\x94)"],
    ["no-break space", bytes("x\u00a0= 1")],
  ])("is refused with a message that names %s: %#", (cause, source) => {
    expect(problemWith(source)).toContain(cause);
  });

  test("keeps curly quotes inside a string", () => {
    expect(constantsOf(bytes('return "“é”"'))).toEqual([bytes("“é”")]);
  });
});

describe("nesting", () => {
  const nested = (depth) => `return ${"(".repeat(depth)}1${")".repeat(depth)}`;

  test("past syntaxDepth is refused, even if a more generous machine has compiled the source", () => {
    expect(problemWith(nested(100))).toBeUndefined();
    expect(problemWith(nested(100), "=x", { syntaxDepth: 50 })).toMatch(/more than 50 syntax levels.*syntaxDepth/);
  });

  test("past the JavaScript stack is a syntax error too", () => {
    expect(problemWith(nested(100_000), "=x", { syntaxDepth: 1e9 })).toMatch(/nested too deeply/);
  });
});

describe("a chunk", () => {
  const source = "local a = 1.5 return function(b, ...) local c = 'text' return function() return a, b, c end end";
  const summary = (prototype) => ({
    ...prototype,
    chunk: undefined,
    locals: prototype.locals,
    decodedLocals: undefined,
    children: Array.from({ length: prototype.childCount }, (_, index) => summary(prototype.child(index))),
  });

  test("is rebuilt from its bytes, wherever they lie in a buffer", () => {
    const chunk = compile(source);
    const shifted = Uint8Array.from([0, ...chunk.main.image]).subarray(1);
    const rebuilt = chunkFromImage(shifted, chunk.name);
    expect(summary(rebuilt.main)).toEqual(summary(chunk.main));
    expect(rebuilt.weight).toBe(chunk.weight);
  });

  test("can be made of an inner function alone", () => {
    const inner = chunkFromImage(compile(source).main.child(0).image, "=inner").main;
    expect(inner).toMatchObject({ params: 1, isVararg: true, constants: ["text"] });
    expect(inner.locals.map((local) => local.name)).toEqual(["b", "c"]);
    expect(inner.child(0).upvalues.map((upvalue) => upvalue.name)).toEqual(["a", "b", "c"]);
  });

  test("is not made of truncated bytes", () => {
    expect(() => chunkFromImage(compile(source).main.image.subarray(0, 64), "=x")).toThrow(/damaged/);
  });
});

test("a patch that no longer applies to Fengari stops the build", () => {
  expect(() => replace("gone", "new")("other text")).toThrow(/finds it 0/);
  expect(() => replace("twice", "new")("twice twice")).toThrow(/finds it 2/);
  expect(() => redefine("gone", "() => 1")("const other = function() {\n};")).toThrow(/gone/);
});

/** The compiler itself: its bytecode, its two builds, its pauses and its growth. */
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { chunkFromImage } from "../../src/lua/compile/image.js";
import { argA, argB, argBx, argC, opOf } from "../../src/lua/compile/instruction.js";
import { FIRST_CONSTANT, Op } from "../../src/lua/compile/opcodes.js";
import { parse, parseSliced } from "../../src/lua/compile/parse.js";
import { packagePath } from "../../src/node/paths.js";
import { numbered } from "../support/lua.js";

const LIMITS = { syntaxDepth: 200, memory: 256, effort: Number.POSITIVE_INFINITY };
const imageOf = (source) => Buffer.from(parse({ ...LIMITS, source }).image).toString("latin1");

const sourcesIn = (folder) =>
  readdirSync(packagePath(folder), { recursive: true })
    .filter((file) => file.endsWith(".lua"))
    .map((file) => [file, readFileSync(packagePath(folder, file), "latin1")]);

const RARE_FORMS = `
  local a, b, t = ...
  t[a], a, t.b, t = b, t, (...)
  a, b = not (a and b) or nil, a < b and a ~= b or #t >= -a
  ::top:: do local c = a  t = function() t[c], t = a() end  if c then goto top elseif b then goto out end end
  repeat local d  if d then break end  a = function() return d end until d and not a
  for k, v, w in a, b, t, a do if k then goto next; a() end  local e = { v, [w] = k, t(), } ::next:: end
  ::out:: t = { ${numbered(300, (index) => `k${index} = "v${index}", "i${index}",`)} ... }
  t:last(t.past == true, t.constants .. a .. "b")`;

/** Fengari may hold a constant twice, so each is shown by its value. */
function listing(code, constants) {
  const operand = (field) => (field < FIRST_CONSTANT ? field : `<${constants[field - FIRST_CONSTANT]}>`);
  const operands = (word) => {
    if (opOf(word) === Op.LOADK) return constants[argBx(word)];
    const isPlain = opOf(word) === Op.JMP || opOf(word) === Op.NEWTABLE || opOf(word) > Op.LE;
    return isPlain ? argBx(word) : [argB(word), argC(word)].map(operand);
  };
  return code.map((word) => `${Op[opOf(word)]} ${argA(word)} ${operands(word)}`).join("\n");
}

test("the bytecode is what stock Fengari makes of the ROM, the language's tests and some rare forms", () => {
  const { lua, lauxlib } = createRequire(import.meta.url)("fengari");
  const theirs = ({ code, k, maxstacksize, locvars, upvalues, p }) => [
    listing(
      code.map((instruction) => instruction.code),
      k.map(({ value }) => (value?.getstr ? Buffer.from(value.getstr()).toString("latin1") : (value ?? undefined))),
    ),
    maxstacksize,
    locvars.map(({ startpc, endpc }) => [startpc, endpc]).join(),
    upvalues.map(({ instack, idx }) => [Boolean(instack), idx]).join(),
    p.map(theirs),
  ];
  const ours = (prototype) => [
    listing([...prototype.code], prototype.constants),
    prototype.registers,
    prototype.locals.map(({ start, end }) => [start, end]).join(),
    prototype.upvalues.map(({ inStack, index }) => [inStack, index]).join(),
    Array.from({ length: prototype.childCount }, (_, index) => ours(prototype.child(index))),
  ];
  const compared = [];
  for (const [name, text] of [["rare", RARE_FORMS], ...sourcesIn("rom"), ...sourcesIn("test/lua/language")]) {
    // It has integers, folds every power, and takes some different strings for one constant.
    const source = text.replace(/(?<![\w\\])\d\w*(\.\d\w*)?/g, "1.75").replace(/\^|\\(?=[\dx])/g, "*");
    const state = lauxlib.luaL_newstate();
    if (lauxlib.luaL_loadstring(state, Buffer.from(source, "latin1")) !== lua.LUA_OK) continue;
    const { main } = chunkFromImage(parse({ ...LIMITS, source }).image, name);
    expect(ours(main), name).toEqual(theirs(lua.lua_topointer(state, -1).p));
    compared.push(name);
  }
  expect(compared).toContain("rare");
  expect(compared.length).toBeGreaterThan(150);
});

test("without WebAssembly, the images, the messages and the counts of work are the same", () => {
  const sources = [...sourcesIn("rom/apis").map(([, text]) => text), RARE_FORMS, "x = 0x1p4 % 0.3", "x = '\xe9\\256'"];
  const script = `
    import { readFileSync } from "node:fs";
    import { parse } from "./src/lua/compile/parse.ts";
    delete globalThis.WebAssembly;
    const results = JSON.parse(readFileSync(0)).map((source) => parse({ syntaxDepth: 200, memory: 256, effort: 1e9, source }));
    console.log(JSON.stringify(results.map((result) => ({ ...result, image: result.image?.join() }))));`;
  const options = { cwd: packagePath(), input: JSON.stringify(sources), maxBuffer: 2 ** 26 };
  const { stdout } = spawnSync(process.execPath, ["--import=tsx", "--input-type=module", "-e", script], options);
  const here = sources.map((source) => parse({ ...LIMITS, source }));
  expect(JSON.parse(stdout)).toEqual(here.map((result) => ({ ...result, image: result.image?.join() })));
});

describe("a compilation that pauses", () => {
  const FILLER = `--${"-".repeat(5000)}\n`;

  test.each([
    ["functions", "f(function(...) return ", "1", " end)"],
    ["tables", "t:m { [t.x] = ", "1", " }"],
    ["loops", "f(function() for k in t do if k then repeat t[k], t.x = ", "1", " until k end end end)"],
  ])("goes on from deep inside %s, while others start, fail and end", (_, opening, middle, closing) => {
    const depth = 30;
    const source = `return ${(FILLER + opening).repeat(depth)}${middle}${(FILLER + closing).repeat(depth)}`;
    const work = parseSliced({ ...LIMITS, source });
    let pauses = 0;
    let next = work.next();
    for (; !next.done; next = work.next()) parse({ ...LIMITS, source: ++pauses % 2 ? "x = {" : `return ${pauses}` });
    expect(pauses).toBeGreaterThanOrEqual(2 * depth);
    expect(Buffer.from(next.value.image).toString("latin1")).toBe(imageOf(source.replaceAll(FILLER, "\n")));
  });
});

test.each([
  ["a string", `x = "${"a".repeat(400_000)}"`],
  ["a long comment", `--[[${"a".repeat(400_000)}]]`],
  ["jumps out of many blocks", `${"do ".repeat(150)} ${"goto x ".repeat(20_000)} ${"end ".repeat(150)} ::x::`],
  ["many negations of a long condition", `x = ${"not ".repeat(150)}(${"a or ".repeat(20_000)}a)`],
])("the compiler pauses often in %s", (_, source) => {
  const work = parseSliced({ ...LIMITS, source });
  let pauses = 0;
  let next = work.next();
  for (; !next.done; next = work.next()) pauses++;
  expect(next.value.status).toBe("parsed");
  expect(pauses).toBeGreaterThan(Math.max(source.length / 5000, next.value.steps / 150_000));
});

test("a source that failed leaves nothing behind for the next", () => {
  const image = imageOf(RARE_FORMS);
  for (let length = 0; length < 500; length += 7) {
    parse({ ...LIMITS, source: RARE_FORMS.slice(0, length) });
    expect(imageOf(RARE_FORMS)).toBe(image);
  }
});

test.each([
  ["labels", (count) => numbered(count, (index) => `::l${index}:: x()`)],
  ["gotos", (count) => numbered(count, (index) => `goto l${index}`) + numbered(count, (index) => ` ::l${index}:: x()`)],
  ["breaks", (count) => `while x do ${"if x then break end ".repeat(count)} end`],
  ["`or`", (count) => `return ${"a or ".repeat(count)}a`],
  ["`elseif`", (count) => `if a then ${"elseif a then ".repeat(count)} end`],
])("the work for many %s grows in proportion", (_, sourceOf) => {
  const [few, many] = [2000, 20_000].map((count) => parse({ ...LIMITS, source: sourceOf(count) }));
  expect(many.status).toBe("parsed");
  expect(many.steps / few.steps).toBeLessThan(10.5);
});

test.each([
  ["0.1", 0.1],
  ["123456.78901234", 123456.78901234],
  ["0.1234567890123456789", Number("0.1234567890123456789")],
  ["5.", 5],
  [".5e1", 5],
  ["0x1.0000000000000801p0", 1 + 2 ** -52],
  [`0.${"0".repeat(3000)}1e3001`, 1],
])("the numeral %# is rounded once", (numeral, value) => {
  const { image } = parse({ ...LIMITS, source: `return ${numeral}` });
  expect(chunkFromImage(image, "=x").main.constants).toEqual([value]);
});

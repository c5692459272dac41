import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { trustSource } from "../../src/lua/compile/cache.js";
import { compileIfQuick, compileLater, compileNow } from "../../src/lua/compile/compile.js";
import { findPrecompiled } from "../../src/lua/compile/precompiled.js";
import { DEFAULT_MACHINE_LIMITS as LIMITS } from "../../src/lua/machine.js";
import { packagePath } from "../../src/node/paths.js";
import { numbered } from "../support/lua.js";

const newOwner = () => ({ offloadedMs: 0 });

/** Lua that is longer than this goes to a worker. */
const PADDING = " ".repeat(2 ** 20);

describe("on the main thread, a script may compile", () => {
  test("ordinary source of a few kilobytes", () => {
    expect(
      compileIfQuick(
        numbered(200, (index) => `f(${index})`),
        "=x",
        LIMITS,
      ),
    ).toBeDefined();
  });

  test("nothing large", () => {
    expect(compileIfQuick("x = 1 ".repeat(10_000), "=x", LIMITS)).toBeUndefined();
  });

  test("nothing small that makes much, which it has to wait for instead", async () => {
    const source =
      `${numbered(150, (index) => `local v${index}`)} ${"function f() ".repeat(150)}` +
      `${numbered(150, (index) => `v${index}()`)} ${"end ".repeat(150)}`;
    expect(source.length).toBeLessThan(24_000);
    expect(compileIfQuick(source, "=x", LIMITS)).toBeUndefined();
    await expect(compileLater(source, "=x", LIMITS, newOwner())).resolves.toMatchObject({ name: "=x" });
  });
});

describe.each([
  ["on this thread", ""],
  ["on a worker", PADDING],
])("a lane %s", (_, padding) => {
  const later = (source, name, limits, owner) => compileLater(source + padding, name, limits, owner);

  test("compiles to the same bytes as a compile at once", async () => {
    const source = numbered(2000, (index) => `function f${index}(a) return a .. "\xff${index}" end`);
    const { main } = await later(source, "=x", LIMITS, newOwner());
    const inline = compileNow(`${source} `, "=x", LIMITS).main;
    expect(Buffer.compare(main.image, inline.image)).toBe(0);
  });

  test("reports a syntax error with its line", async () => {
    await expect(later(`${"x = 1\n".repeat(5000)})`, "@big.lua", LIMITS, newOwner())).rejects.toMatchObject({
      message: "big.lua:5001: unexpected symbol near ')'",
      line: 5001,
    });
  });

  test("refuses source whose code would not fit in the machine's memory", async () => {
    const compiling = later("x = 1 ".repeat(100_000), "=x", { ...LIMITS, memory: 2 }, newOwner());
    await expect(compiling).rejects.toThrow(/not enough memory.*memory = 2 MiB/);
  });

  test("stops at compileTime, and goes on to the next source", async () => {
    const slow = later("x=y ".repeat(250_000), "=slow", { ...LIMITS, compileTime: 0.001 }, newOwner());
    const next = later("return 'afterwards'", "=x", LIMITS, newOwner());
    await expect(slow).rejects.toThrow("slow: took too long to compile (limit: compileTime = 0.001 s)");
    expect((await next).main.constants).toEqual(["afterwards"]);
  });

  test("serves a modest machine before the backlog of a greedy one", async () => {
    const order = [];
    const submit = (owner, text) => later(`return "${text}"`, "=x", LIMITS, owner).then(() => order.push(text));
    const greedy = newOwner();
    await Promise.all([...["one", "two", "three"].map((text) => submit(greedy, text)), submit(newOwner(), "modest")]);
    expect(order).toEqual(["one", "modest", "two", "three"]);
  });

  test("keeps the process alive while it works, and no longer", () => {
    const script = `
      import { compileLater } from "./src/lua/compile/compile.ts";
      compileLater("return 42" + " ".repeat(${padding.length}), "=x", ${JSON.stringify(LIMITS)}, { offloadedMs: 0 }).then((chunk) => {
        console.log(chunk.main.constants[0]);
        setTimeout(() => console.log("still alive"), 2000).unref();
      });`;
    const options = { cwd: packagePath(), encoding: "utf8" } as const;
    const { stdout } = spawnSync(process.execPath, ["--import=tsx", "--input-type=module", "-e", script], options);
    expect(stdout).toBe("42\n");
  });
});

test("a huge source holds up no smaller one", async () => {
  const order = [];
  const submit = (name, source) =>
    compileLater(source, "=x", { ...LIMITS, memory: 1024 }, newOwner()).then(() => order.push(name));
  await Promise.all([
    submit("huge", "x=y ".repeat(4_000_000)),
    submit("large", `return "large"${PADDING}`),
    submit("small", 'return "small"'),
  ]);
  expect(order).toEqual(["small", "large", "huge"]);
});

describe("the cache", () => {
  test("gives every machine the same chunk for the same text and name", () => {
    const chunk = compileNow("return 'shared'", "=a", LIMITS);
    expect(compileNow(["return", "'shared'"].join(" "), "=a", { ...LIMITS })).toBe(chunk);
    expect(compileNow("return 'shared'", "=b", LIMITS).name).toBe("=b");
  });

  test("lets trusted source of any size compile at once", () => {
    const source = "trusted = 1 ".repeat(5000);
    trustSource(source);
    expect(compileIfQuick(source, "@rom/big.lua", LIMITS)).toBeDefined();
  });

  test("has the ROM ready from the build, just as the parser would make it", () => {
    const source = readFileSync(packagePath("rom", "bios.lua"), "latin1");
    const { image } = compileNow(`${source} `, "=x", LIMITS).main;
    expect(Buffer.compare(findPrecompiled(source).image, image)).toBe(0);
    expect(findPrecompiled(source.replace("local", "LOCAL"))).toBeUndefined();
  });

  test("forgets strangers' chunks under pressure, and never a trusted one", () => {
    trustSource("return 'rom'");
    const rom = compileNow("return 'rom'", "@rom/file.lua", LIMITS);
    const stranger = compileNow("return 'stranger'", "=x", LIMITS);
    for (let index = 0; index < 40; index++) {
      compileNow(`return ${index}`, "=".repeat(2 ** 20), LIMITS);
      compileNow("return 'rom'", `=alias ${index}`, LIMITS);
    }
    expect(compileNow("return 'rom'", "@rom/file.lua", LIMITS)).toBe(rom);
    expect(compileNow("return 'stranger'", "=x", LIMITS)).not.toBe(stranger);
  });
});

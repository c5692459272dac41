import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { moonrack, startMoonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";

const EXAMPLE = packagePath("computers", "orders", "main.luax");
const EXAMPLE_OUTPUT = `cobblestone  128/128  filled
iron_ingot    40/64   short
diamond        0/3    none in stock
torch        refused: the count must be a whole number
1 of 4 orders filled
`;

test("the example prints the same before and after it is built", async () => {
  const built = join(temporaryFolder(), "orders.lua");
  expect(await moonrack(["build", EXAMPLE, "-o", built])).toEqual({ status: 0, stdout: "", stderr: "" });
  for (const file of [EXAMPLE, built]) expect((await moonrack(["run", file])).stdout).toBe(EXAMPLE_OUTPUT);
});

test.skipIf(!needs("lua5.2"))("a built program needs nothing but Lua 5.2", async () => {
  const cwd = temporaryFolder({
    "main.lua": `\ufeffrequire "strict" local a = require("a")
      print(a.name(), require "n", package.isMain(), ..., select(2, pcall(a.fail)), (pcall(require, "optional")))`,
    "a.luax": `local b = package.lazy "./b"\r\nexport function name() return b.name end
      export function fail() error "]=]" end`,
    "b.luax": "import ./a import string * export name = upper 'b' .. tostring(package.isMain())",
    "lib/n.luan": "local n = 0\nwhile n < 5 do\nn = n + 1\ncontinue\nend_while\nreturn 'n' .. n // 2",
  });
  const lua = (input) => execFileSync("lua5.2", ["-", "word"], { input, encoding: "utf8" });
  const { stdout, stderr } = await moonrack(["build", "main.lua", "--path", "lib/?.lua"], { cwd });
  expect(stderr).toContain("warning: /main.lua:2: module 'optional' not found");
  expect(lua(stdout)).toBe("Bfalse\tn2\ttrue\tword\t/a.luax:3: ]=]\tfalse\n");
  expect(lua((await moonrack(["build", EXAMPLE])).stdout)).toBe(EXAMPLE_OUTPUT);
});

test("a built program brings `module` and `Imp`, and says what it cannot bring", async () => {
  const cwd = temporaryFolder({
    "main.lua": `require "old" print(old.name(), Imp.import(Imp.export("A", function() return 1 end)))
      print(pcall(require("luan:String").match, "a", "."))`,
    "old.lua": "module(..., package.seeall) function name() return tostring(_NAME) end",
    "game.lua": `_G.module, _G.Imp, package.seeall, require = nil, nil, nil, error loadfile("out.lua", nil, _ENV)()`,
  });
  await moonrack(["build", "main.lua", "-o", "out.lua"], { cwd });
  expect((await moonrack(["run", "out.lua"], { cwd })).stdout).toBe("old\t1\ntrue\ta\n");
  expect((await moonrack(["run", "game.lua"], { cwd })).stdout).toMatch(/^old\t1\nfalse\t.* need Moonrack itself/);
});

test("build reports every mistake, writes nothing, and never overwrites a source", async () => {
  const cwd = temporaryFolder({
    "main.luax": "import none\nimport sise from a\nrequire 'bad'\nrequire(name)",
    "a.luax": "export size = 1",
    "bad.lua": "x = = 1",
  });
  const { status, stderr } = await moonrack(["build", "main.luax", "-o", "out.lua"], { cwd });
  expect(status).toBe(1);
  for (const part of ["1: module 'none' not found", 'Did you mean "size"?', "/bad.lua:1:", "4: the name given"]) {
    expect(stderr).toContain(part);
  }
  expect(existsSync(join(cwd, "out.lua"))).toBe(false);
  expect((await moonrack(["build", "a.luax", "-o", "a.luax"], { cwd })).status).toBe(2);
  expect(readFileSync(join(cwd, "a.luax"), "utf8")).toBe("export size = 1");
});

test("deps prints the tree and its cycles", async () => {
  const cwd = temporaryFolder({
    "main.luax": "import a import cc.pretty",
    "a.luax": "import b",
    "b.luax": "import a package.lazy 'main'",
  });
  const { status, stdout } = await moonrack(["deps", "main.luax"], { cwd });
  expect(stdout).toBe(`main.luax
├─ a.luax
│  └─ b.luax
│     ├─ a.luax (cycle)
│     └─ main.luax (lazy) (see above)
└─ cc.pretty (built in)
import cycle: a -> b -> a (use package.lazy for one of these modules)
`);
  expect(status).toBe(1);
});

test("--strict refuses an undeclared global, in a module too", async () => {
  const cwd = temporaryFolder({ "main.lua": "require 'cc.pretty' count = 1 require 'm'", "m.lua": "print(cuont)" });
  expect((await moonrack(["run", "main.lua"], { cwd })).stdout).toBe("nil\n");
  const { status, stderr } = await moonrack(["run", "--strict", "main.lua"], { cwd });
  expect(stderr).toContain(`/m.lua:1: attempt to read undeclared global 'cuont'. Did you mean "count"?`);
  expect(status).toBe(1);
});

test("--watch reloads a saved module, survives a bad one, and restarts a saved program", async () => {
  const cwd = temporaryFolder({
    "main.luax": "import word from m print 'started' while true do print(word) sleep(0.1) end",
    "m.luax": "export word = 'first'",
  });
  const child = startMoonrack(["run", "--watch", "main.luax"], { cwd });
  let printed = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
  const see = (text) => vi.waitFor(() => expect(printed).toContain(text), { timeout: 20_000 });
  const save = (file, text) => writeFileSync(join(cwd, file), text);

  await see("first");
  save("m.luax", "export word =");
  await see("Kept the old /m.luax: /m.luax:1:");
  save("m.luax", "export word = 'second'");
  await see("second");
  expect(printed.match(/started/g)).toHaveLength(1);
  save("main.luax", "import m print(m.word:upper())");
  await see("SECOND");
  await see("Save a file to run it again.");
  save("m.luax", "export word = 'third'");
  await see("THIRD");
});

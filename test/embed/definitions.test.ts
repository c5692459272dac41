import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arg, defineClass, luaDefinitions, luaFunction, luaMethod, Sandbox } from "../../src/index.js";
import { packagePath } from "../../src/node/paths.js";
import { GLOBAL_APIS, HANDLES, PERIPHERALS } from "../../src/sandbox/builtin/host.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { resultOf } from "./support.js";

const runAsLua = (text) => resultOf(new Sandbox({ compile: "inline" }).load(text));

test("definitions describe a declared API, and the classes that it leads to", () => {
  const Ship = defineClass("Ship", {
    getters: { x: luaMethod([], () => 1, { returns: "number", doc: "Across." }) },
    methods: { turn: luaMethod([arg.optional(arg.finite)], () => {}, { params: ["angle"], doc: "Turns.\nSlowly." }) },
  });
  const text = luaDefinitions({
    globals: { game: { find: luaFunction([], () => {}, { returns: Ship }), end: () => {} } },
  });
  expect(text).toContain("---@return Ship\nfunction game.find() end");
  expect(text).toContain("---@class Ship\n---@field x number Across.");
  expect(text).toMatch(/--- Turns.\n--- Slowly.\n---@param angle number\?\n.*\nfunction Ship:turn\(angle\) end/);
  runAsLua(text);
});

test("`moonrack types` describes the host's APIs and the ROM's, and overwrites nobody's file", async () => {
  const cwd = temporaryFolder({ "mine/craftos.lua": "-- precious" });
  expect(await moonrack(["types"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  const read = (path) => readFileSync(join(cwd, path), "utf8");
  const globals = read("types/craftos.lua");
  expect(globals).toMatch(
    /--- .+\n---@param side "\w+"\|.*\n---@param on boolean\n.*\nfunction rs.setOutput\(side, on\)/,
  );
  expect(globals).toMatch(/--- .+\n---@param rgb number\n.*\nfunction colours.unpackRGB\(rgb\)/);
  for (const name of ["turtle.digUp", "pocket.equipBack", "commands.exec", "shell.run", "http.get", "sleep"]) {
    expect(globals).toContain(`function ${name}(`);
  }
  expect(read("types/classes.lua")).toContain("---@class peripheral.monitor");
  expect(read("types/cc/expect.lua")).toContain("function module.range(");
  expect(read("types/language.lua")).toContain("function setfenv(target, environment)");
  const players = readFileSync(packagePath("rom/modules/main/moonrack/testing/player.lua"), "utf8");
  for (const name of ["describe", "startMatch", "skip", "device.epoch", ...players.match(/player\.\w+(?=\()/g)]) {
    expect(read("types/testing.lua")).toContain(`function ${name}(`);
  }
  runAsLua(
    ["classes", "language", "testing"].reduce(
      (text, name) => text + read(`types/${name}.lua`),
      `debug = {}\n${globals}`,
    ),
  );

  expect((await moonrack(["types", "mine"], { cwd })).status).toBe(2);
  expect(read("mine/craftos.lua")).toBe("-- precious");
});

test("every built-in function has its entry in the manual, with a name for each parameter", () => {
  for (const api of [...GLOBAL_APIS, ...PERIPHERALS, ...HANDLES]) {
    for (const [name, { params }] of api.members) {
      expect(api.docsOf(name), `${api.name}.${name}`).toMatchObject({
        doc: expect.any(String),
        params: params.map(() => expect.any(String)),
      });
    }
  }
});

test("the results that `moonrack types` gives are those of the real functions", async () => {
  const cwd = temporaryFolder();
  await moonrack(["types"], { cwd });
  const [globals, classes] = ["craftos", "classes"].map((name) => readFileSync(join(cwd, `types/${name}.lua`), "utf8"));
  expect(globals).toContain("---@return fs.UpdateHandle?, string?\nfunction fs.open(");
  expect(classes).toContain("---@return integer\nfunction object.pullItems(fromName, fromSlot, limit, toSlot) end");

  const PLAIN =
    /---@return ((?:(?:boolean|integer|number|string)(?:, )?)+)\nfunction ((?!commands|multishell)[\w.]+)\(\) end/g;
  const plain = [...globals.matchAll(PLAIN)];
  expect(plain.length).toBeGreaterThan(20);
  const calls = plain.map(([, , name]) => `show("${name}", ${name}())`);
  const show = `local function show(name, ...) local types = {}
    for index, value in ipairs { ... } do types[index] = type(value) end print(name, table.concat(types, ", ")) end`;
  writeFileSync(join(cwd, "call.lua"), [show, ...calls].join("\n"));
  expect((await moonrack(["run", "--turtle", "call.lua"], { cwd })).stdout).toBe(
    plain.map(([, types, name]) => `${name}\t${types.replaceAll("integer", "number")}\n`).join(""),
  );
});

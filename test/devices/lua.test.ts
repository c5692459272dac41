import { join } from "node:path";
import { expect, test } from "vitest";
import { MemoryStore } from "../../src/site/memory-store.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { bootStation, bootTestSite } from "../support/site.js";

const BOILER = `
  local heat, isLit = device.options.heat or 0, false
  return {
    type = { "boiler", "heat_source" },
    methods = {
      getHeat = function() return heat end,
      echo = function(...) return ... end,
      who = device.getCaller,
      setHeat = function(value)
        if type(value) ~= "number" then error("Heat must be a number", 2) end
        heat = value
      end,
    },
    slowMethods = { light = function() isLit = true return "lit" end },
    tick = function()
      if not isLit then return false end
      heat = heat + 1
      if heat == 10 then device.queueNamedEvent("boiling", { heat = heat }) end
      if heat == 20 then
        isLit = false
        device.queueEvent("burnt_out", heat)
      end
    end,
  }`;

function deviceOf(source, options = undefined) {
  return { type: "lua", file: join(temporaryFolder({ "boiler.lua": source }), "boiler.lua"), options };
}

const bootWith = (device, options = {}) => bootStation({ id: 7, peripherals: { left: device } }, options);
const withMethods = (methods) => deviceOf(`return { type = "thing", methods = { ${methods} } }`);

test("it has the types, methods and options of its file, however that was saved", async () => {
  const computer = await bootWith(deviceOf(`\ufeff#!lua\r\n${BOILER.replaceAll("\n", "\r\n")}`, { heat: 3 }));
  expect(await computer.run(`return peripheral.getType("left")`)).toEqual(["boiler", "heat_source"]);
  expect(
    await computer.run(`
      local boiler = peripheral.find("heat_source")
      local list, nothing, text = boiler.echo({ { 5 } }, nil, "\\255")
      return table.concat(peripheral.getMethods("left"), " "), boiler.getHeat(), list[1][1], nothing == nil,
        text:byte(), select(2, pcall(peripheral.call, "left", "setHeat")), boiler.who()`),
  ).toEqual(["echo getHeat setHeat who light", 3, 5, true, 255, "Heat must be a number", 7, "left"]);
});

test("a slow method takes a tick, and its own ticks bring events along a cable, and then cost nothing", async () => {
  const project = {
    computers: [{ id: 0, peripherals: { back: { type: "wired_modem", cable: "main" } } }],
    cables: { main: { boiler_0: deviceOf(BOILER) } },
  };
  const { site, computers } = await bootTestSite({ project });
  const results = computers[0].run(`
    local start = os.clock()
    local function ticks() return math.floor((os.clock() - start) * 20 + 0.5) end
    local answer = peripheral.find("boiler").light()
    local lit = ticks()
    local _, name, details = os.pullEvent("boiling")
    local boiling = ticks()
    return answer, lit, name, details.heat, boiling, select(2, os.pullEvent("burnt_out"))`);
  await computers[0].advance({ seconds: 2 });
  expect(await results).toEqual(["lit", 1, "boiler_0", 10, 10, 20]);
  expect(site.clock.hasAppointments).toBe(false);
});

test("its locals are stored with the site, until its file or options change", async () => {
  const device = deviceOf(BOILER);
  const first = await bootWith(device);
  await first.run(`peripheral.call("left", "setHeat", 6)`);
  first.site.save([]);
  const heatWith = async (spec) => {
    const store = MemoryStore.fromBytes(first.site.store.toBytes(), () => 0);
    return (await bootWith(spec, { store })).run(`return peripheral.call("left", "getHeat")`);
  };
  expect(await heatWith(device)).toEqual([6]);
  expect(await heatWith({ ...device, options: { heat: 1 } })).toEqual([1]);
  expect(await heatWith(deviceOf(`${BOILER} -- edited`))).toEqual([0]);
});

test.each([
  ["while true do pcall(function() while true do end end) end", /boiler.lua:1: The peripheral ran for too long/],
  ["coroutine.yield()", /cannot yield/],
  ["return ('x'):rep(2 ^ 28)", /limit: memory/],
  ["return fs.list('')", /global 'fs'/],
])("a method that does %s fails, and the peripheral goes on", async (body, problem) => {
  const computer = await bootWith(withMethods(`bad = function() ${body} end, good = function() return 1 end`));
  const [, message] = await computer.run(`return pcall(peripheral.call, "left", "bad")`);
  expect(message).toMatch(problem);
  expect(await computer.run(`return peripheral.call("left", "good")`)).toEqual([1]);
});

test("a tick that never ends is reported once", async () => {
  const source = `local armed
    return { type = "t", methods = { arm = function() armed = true end }, tick = function() while armed do end end }`;
  const computer = await bootWith(deviceOf(source));
  const notices = [];
  computer.site.on("notice", (notice) => notices.push(notice));
  await computer.run(`peripheral.call("left", "arm")`);
  await computer.advance({ seconds: 1 });
  expect(notices).toEqual([{ isFailure: true, message: expect.stringMatching(/tick failed.*peripheralFuel/) }]);
});

test.each([
  ["return {", /boiler.lua:1:/],
  ["", /boiler.lua must return a table/],
  ["return {}", /needs a type/],
  [`return { type = "t", method = {} }`, /field named method\. Choose from/],
  [`return { type = "t", methods = { size = 3 } }`, /methods.size, which is not a function/],
  ["while true do end", /ran for too long/],
  [Buffer.from("\ufeffreturn {}", "utf16le"), /UTF-16/],
])("the file %j is refused", async (source, problem) => {
  await expect(bootWith(deviceOf(source))).rejects.toThrow(problem);
});

test("a missing file is refused, and so is a script that asks for one", async () => {
  await expect(bootWith({ type: "lua", file: `${deviceOf("").file}x` })).rejects.toThrow(/There is no file/);
  const computer = await bootStation({});
  expect((await computer.run(`return pcall(periphemu.create, "top", "lua")`))[1]).toMatch(/moonrack.json/);
});

test("a recording replays its random numbers and its ticks", async () => {
  const cwd = temporaryFolder({
    "die.lua": `
      local last
      local function throw() last = math.random(1e9) end
      return { type = "die", slowMethods = { read = function() return last or 0 end }, tick = throw }`,
    "main.lua": `for _ = 1, 3 do print(peripheral.call("left", "read")) end`,
  });
  const options = ["--attach", "left=lua:die.lua", "--clock", "virtual", "--record", "run.rec"];
  const { stdout } = await moonrack(["run", ...options, "main.lua"], { cwd });
  expect(new Set(stdout.trim().split("\n")).size).toBe(3);
  expect(await moonrack(["replay", "run.rec"], { cwd })).toMatchObject({ status: 0, stdout });
});

import { describe, expect, test } from "vitest";
import { moonrack, temporaryFolder } from "../support/cli.js";

const run = (source, { options = ["--vanilla"], files = {} } = {}) =>
  moonrack(["run", ...options, "main.lua"], { cwd: temporaryFolder({ "main.lua": source, ...files }) });

test("Lua gets the game's words for a limit, and the person is told its name once", async () => {
  const program = `
    local file = fs.open("big", "w")
    for _ = 1, 3 do print(select(2, pcall(file.write, ("x"):rep(5000)))) end
    print(http.get("http://127.0.0.1:9"))`;
  const { stdout, stderr } = await run(program, { options: ["--set", "diskSpace=1000", "--no-http"] });
  expect(stdout).toBe(`${"/main.lua:3: Out of space\n".repeat(3)}nil\tDomain not permitted\n`);
  expect(stderr.trim().split("\n")).toEqual([
    expect.stringMatching(/Computer 0: Out of space \(limit: diskSpace\)$/),
    expect.stringMatching(/Domain not permitted \(--no-http/),
  ]);
});

describe("--vanilla", () => {
  test("leaves nothing that the game lacks", async () => {
    const program = String.raw`
      local monitor, inner = peripheral.wrap("top"), window.create(term.current(), 1, 1, 2, 2)
      assert(not (collectgarbage or module or Imp or periphemu or config or mounter or os.about or package.lazy))
      assert(not (term.setGraphicsMode or inner.setPixel or monitor.drawPixels or monitor.setBlockSize))
      assert(term.getSize(2) == 51 and monitor.getSize(2) == monitor.getSize())
      for _, name in ipairs { "os", "moon", "strict", "luan:Luan.luan", "dialect" } do assert(not pcall(require, name), name) end
      assert(not (pcall(os.epoch, "nano") or pcall(setfenv, 0, {}) or pcall(peripheral.call, "top", "setSize", 1, 1)))
      assert(os.time { year = 2000, month = 2, day = 29 } and not pcall(os.time, { year = 2000, month = 2, day = 30 }))
      assert(not (loadfile("marked.lua") or shell.run("script.lua")))
      print(select(2, load("local a = '[[ [[ ]]' -- [[ [[ ]]\nreturn [=[ [[ ]=], [[\n [[ ]]", "=text")))
      local names = {}
      for index = 1, 61 do names[index] = "v" .. index end
      local function closing(count)
        local list = table.concat(names, ",", 1, count)
        return load(("local %s\nreturn function() return %s end"):format(list, list), "=text")
      end
      print(type(closing(60)), select(2, closing(61)))
      print(fs.getFreeSpace("/") <= 1e6, require("cc.base64").encode("ok"))`;
    const files = { "dialect.luax": "", "marked.lua": "\ufeffreturn", "script.lua": "#!/usr/bin/env lua\n" };
    const { stdout, stderr, status } = await run(program, { options: ["--vanilla", "--attach", "top=monitor"], files });
    expect([status, ...stdout.split("\n")], stderr).toEqual([
      0,
      "text:3: nesting of [[...]] is deprecated near '['",
      "function\ttext:2: function at line 2 has more than 60 upvalues",
      "true\tb2s=",
      "",
    ]);
  });

  test("keeps 256 events of all kinds together", async () => {
    const program = `
      os.queueEvent("start") os.pullEvent("start")
      for index = 1, 300 do os.queueEvent("kind" .. index % 2) end
      local count = 0
      repeat count = count + 1 if count == 200 then os.queueEvent("end") end until os.pullEvent() == "end"
      print(count - 1)`;
    const { stdout, stderr } = await run(program);
    expect([stdout, stderr]).toEqual(["256\n", expect.stringContaining("(limit: eventQueue)")]);
  });

  test("in a project, says what a program missed", async () => {
    const cwd = temporaryFolder({
      "moonrack.json": JSON.stringify({ vanilla: true, computers: [{ id: 0, folder: "disk" }] }),
      "disk/startup.lua": "term.setGraphicsMode(1)",
    });
    const { status, stderr } = await moonrack(["run", "."], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining("The game has no setGraphicsMode (--vanilla)")]);
  });

  test("says so under `test` too", async () => {
    const cwd = temporaryFolder({ "a_spec.lua": `it("tidies", function() collectgarbage() end)` });
    const { status, stdout } = await moonrack(["test", "--vanilla"], { cwd });
    expect([status, stdout]).toEqual([1, expect.stringContaining("The game has no collectgarbage (--vanilla)")]);
  });
});

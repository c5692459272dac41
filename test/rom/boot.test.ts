import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootTestComputer } from "../support/computer.js";
import { bootStation } from "../support/site.js";

const QUIET = `{ ["motd.enable"] = false }`;
const rows = (computer) => computer.screen().trimEnd().split(/ *\n/);

describe.each(ENGINES)("booting on %s", (engine) => {
  const boot = (files, options) =>
    bootTestComputer({ engine, shell: true, files: { ".settings": QUIET, ...files }, ...options });

  test("runs the startup program, then the startup folder in order, past an error", async () => {
    const computer = await boot({
      "startup.lua": `print("program")`,
      "startup/b with spaces.lua": `print("b")`,
      "startup/a.lua": `error("a failed", 0)`,
      "startup/.hidden": `print("hidden")`,
    });
    expect(rows(computer)).toEqual(["CraftOS 1.9", "program", "a failed", "b", ">"]);
  });

  test("the user's settings can turn off startup files and tabs", async () => {
    const computer = await boot({
      ".settings": `{ ["motd.enable"] = false, ["shell.allow_startup"] = false, ["bios.use_multishell"] = false }`,
      "startup.lua": `print("started")`,
      "tabs.lua": "print(multishell)",
    });
    await computer.type("tabs\n");
    expect(rows(computer)).toEqual(["CraftOS 1.9", "> tabs", "nil", ">"]);
  });

  test("a disk's startup takes the place of the computer's", async () => {
    const computer = await bootStation({ peripherals: { left: { type: "drive", disk: 1 } } }, { engine, shells: [0] });
    computer.computer.fileSystem.writeFile(".settings", QUIET);
    computer.computer.fileSystem.writeFile("startup.lua", `print("own")`);
    computer.computer.fileSystem.writeFile("disk/startup", `print("disk")`);
    computer.computer.reboot();
    await computer.advance({ seconds: 1 });
    expect(rows(computer)).toEqual(["CraftOS 1.9", "disk", ">"]);
  });

  test("the screen follows a tab that scrolls, and loses what was drawn past the tab", async () => {
    const computer = await boot({
      "count.lua": "for line = 1, 30 do print(line) end",
      "mark.lua": `term.native().setCursorPos(9, 9) term.native().write("stray")`,
    });
    await computer.type("count\n");
    expect(rows(computer)).toEqual([...Array.from({ length: 18 }, (_, row) => `${row + 13}`), ">"]);
    await computer.type("mark\n");
    expect(computer.screen()).toContain("stray");
    await computer.type("\n");
    expect(computer.screen()).not.toContain("stray");
  });

  test("a program that replaces fs.open sees the ROM's files opened too", async () => {
    const computer = await boot({
      "startup.lua": `local open = fs.open
        function fs.open(path, ...) print(path) return open(path, ...) end
        loadfile("rom/programs/id.lua")
        fs.open = open
        print(_MOONRACK_ROM, loadfile("rom/bios.lua"))`,
    });
    expect(rows(computer)).toEqual(["CraftOS 1.9", "rom/programs/id.lua", "nil nil File not found", ">"]);
  });

  test("leaving the shell switches the computer off", async () => {
    const computer = await boot({});
    await computer.type("exit\n");
    await computer.advance({ seconds: 2 });
    expect(computer.computer.isOn).toBe(false);
  });

  test("a program can take over the top-level coroutine by ending the shell", async () => {
    const computer = await boot({
      "startup.lua": `
        os.run = function() end
        os.shutdown = function()
          print(term.current() == term.native(), (select(2, coroutine.running())))
          coroutine.yield("never")
        end
        shell.exit()`,
    });
    expect(computer.screen()).toMatch(/true\s+true/);
  });

  test.each(["os.pullEventRaw", "coroutine.yield"])(
    "a program that replaces %s sees every manager call it for every event, until it puts it back",
    async (name) => {
      const computer = await boot({
        "startup.lua": `
        local function ping() os.queueEvent("ping") os.pullEvent("ping") end
        ping() ping()
        local plain, count = ${name}, 0
        ${name} = function(...) count = count + 1 return plain(...) end
        for _ = 1, 10 do ping() end
        ${name} = plain
        ping() ping()
        print(count / 10)`,
      });
      // The program, multishell, rednet and parallel.
      expect(rows(computer)).toContain("4");
    },
  );

  test.each([
    "getfenv(rednet.run).os = own",
    "rawset(getfenv(rednet.run), 'os', own)",
    "setfenv(rednet.run, setmetatable({ os = own }, { __index = _G }))",
    "setmetatable(getfenv(rednet.run), { __index = setmetatable({ os = own }, { __index = _G }) })",
    "getmetatable(getfenv(rednet.run)).__index = setmetatable({ os = own }, { __index = _G })",
  ])("a task put inside rednet by %s gets every event, and cannot keep a tab's terminal", async (install) => {
    const computer = await boot({
      "startup.lua": `
        local function ping() os.queueEvent("ping") os.pullEvent("ping") end
        ping() ping() ping()
        local count, terminal = 0, term.current()
        local own = setmetatable({}, { __index = os })
        function own.pullEventRaw()
          term.redirect(term.native())
          local event = table.pack(coroutine.yield())
          if event[1] == "ping" then count = count + 1 end
          return table.unpack(event, 1, event.n)
        end
        ${install}
        for _ = 1, 11 do ping() end
        print(count, term.current() == terminal)`,
    });
    expect(computer.screen()).toMatch(/^10\s+true/m);
  });

  test("a tab that a program opens between events gets them too, and each keeps its own terminal", async () => {
    const computer = await boot({
      "other.lua": `os.pullEvent("ping") _G.seen = multishell.getCurrent()`,
      "startup.lua": `
        local own = window.create(term.current(), 1, 1, 20, 5)
        local before = term.redirect(own)
        sleep(0) sleep(0)
        local first = multishell.getCurrent()
        shell.openTab("other")
        os.queueEvent("ping")
        sleep(0) sleep(0)
        local isOwn = term.redirect(before) == own
        print(first, seen, isOwn)`,
    });
    await computer.advance({ seconds: 1 });
    expect(computer.screen()).toMatch(/1\s+2\s+true/);
  });

  test("a program can take over by making rednet fail, and start rednet again", async () => {
    const computer = await boot({
      "startup.lua": `
        local pull, complain = os.pullEventRaw, printError
        function _G.printError()
          os.pullEventRaw, _G.printError = pull, complain
          os.loadAPI("rom/apis/rednet.lua")
          parallel.waitForAny(rednet.run, function() print("in charge") end)
          coroutine.yield("never")
        end
        os.pullEventRaw = nil
        os.queueEvent("wake")
        coroutine.yield("never")`,
    });
    expect(computer.screen()).toContain("in charge");
  });
});

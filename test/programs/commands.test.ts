import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootTestComputer } from "../support/computer.js";
import { contents, open, rows, shell } from "./support.js";

const PROGRAMS =
  `about alias apis attach cd clear config copy delete detach drive edit eject exit gps help id import label
  list lua mkdir monitor motd mount move peripherals programs reboot redstone rename set shell shutdown time type
  unmount
  advanced/bg advanced/fg advanced/multishell command/commands command/exec fun/advanced/paint fun/advanced/redirection
  fun/adventure fun/dj fun/hello fun/speaker fun/worm http/pastebin http/wget pocket/equip pocket/falling
  pocket/unequip rednet/chat rednet/repeat turtle/craft turtle/dance turtle/equip turtle/excavate turtle/go
  turtle/refuel turtle/tunnel turtle/turn turtle/unequip`.split(/\s+/);

test("the ROM holds exactly the programs of CraftOS and of CraftOS-PC", () => {
  const found = readdirSync("rom/programs", { recursive: true }).filter((path) => path.endsWith(".lua"));
  expect(found.sort()).toEqual(PROGRAMS.map((name) => `${name}.lua`).sort());
});

describe.each(ENGINES)("programs on %s", (engine) => {
  async function expectSession(computer, steps) {
    const transcript = [];
    for (const [line] of steps) transcript.push([line, (await shell(computer, line)).trimEnd()]);
    expect(transcript).toEqual(steps);
  }

  test("every program and API has a help page, and every completer a program", async () => {
    const computer = await bootTestComputer({ engine });
    const [missing] = await computer.run(`
      local topics, missing = { ${PROGRAMS.map((path) => `"${basename(path)}"`)}, "turtle", "pocket", "http" }, {}
      for name, api in pairs(_G) do
        if type(api) == "table" and api ~= _G then topics[#topics + 1] = name end
      end
      for _, topic in ipairs(topics) do
        if not help.lookup(topic) then missing[#missing + 1] = topic end
      end
      for path in pairs(shell.getCompletionInfo()) do
        if not fs.exists(path) then missing[#missing + 1] = path end
      end
      return missing`);
    expect(missing).toEqual([]);
  });

  test("file programs do their work, and refuse to lose anything", async () => {
    const computer = await bootTestComputer({ engine, files: { "a.lua": "A", "b.lua": "B", ".hidden": "" } });
    await expectSession(computer, [
      ["mkdir old a.lua", "a.lua: Destination exists"],
      ["cp *.lua old", ""],
      ["cp a.lua b.lua", "Destination exists"],
      ["cp *.lua c", "Cannot overwrite file multiple times"],
      ["mv a.lua old", "Destination exists"],
      ["mv rom/motd.txt tips", "Cannot move read-only file /rom/motd.txt"],
      ["rename a.lua c.lua", ""],
      ["rename old old/inner", expect.stringContaining("inside itself")],
      ["rm b.* nothing", "nothing: No matching files"],
      ["ls", expect.stringMatching(/^old +rom\s+c.lua$/)],
      ["cd c.lua", "Not a directory"],
      ["cd old", ""],
      ["type b.lua", "file"],
      ["mv b.lua ..", ""],
      ["drive", expect.stringMatching(/^hdd \([\d.]+MB remaining\)$/)],
      ["cp", "Usage: cp <source> <destination>"],
    ]);
    expect([await contents(computer, "b.lua"), await contents(computer, "c.lua")]).toEqual(["B", "A"]);
  });

  test("labels, aliases, settings and redstone can be set and read back", async () => {
    const computer = await bootTestComputer({ engine, files: { tips: "\xef\xbb\xbfOnly tip\r\n" } });
    computer.computer.redstone.setInput("top", 3);
    await expectSession(computer, [
      ['label set "Base one"', 'Computer label set to "Base one"'],
      ["alias who id", ""],
      ["who", 'This is computer #0\nThis computer is labelled "Base one"'],
      ["label clear", "Computer label cleared"],
      ["label get left", "No disk drive named left"],
      ["set motd.enable 3", '"3" is not a valid boolean.'],
      ["set motd.path tips", '"motd.path" set to "tips"'],
      ["set sizes {1,2}", '"sizes" set to { 1, 2 }'],
      ["set sizes nil", '"sizes" unset'],
      ["rs set left 7", ""],
      ["rs set left 16", "Value must be boolean or 0-15"],
      ["rs set back red true", ""],
      ["rs pulse right 2 1", ""],
      ["rs probe", "Redstone inputs: \ntop."],
      ["about", expect.stringMatching(/^CraftOS 1.9 on /)],
      ["apis", expect.stringContaining("textutils")],
      ["hello", "Hello World!"],
      ["/rom/programs/turtle/go up", "Requires a Turtle"],
    ]);
    await computer.run("os.date = function() return { day = 2, month = 2 } end");
    expect(await shell(computer, "motd")).toBe("Only tip\n");
    expect(await contents(computer, ".settings")).toContain("tips");
    expect(await computer.run('return rs.getAnalogOutput("left"), rs.getBundledOutput("back")')).toEqual([7, 16384]);
  });

  test("arguments complete according to the program and its action", async () => {
    const computer = await bootTestComputer({ engine, files: { "notes.txt": "" } });
    const lines = ["edit no", "redstone set le", "bg edit no", "speaker play no", "monitor sc", "help excav"];
    expect(await computer.run(`return ${lines.map((line) => `shell.complete("${line}")[1]`)}`)).toEqual([
      "tes.txt",
      "ft ",
      "tes.txt",
      "tes.txt",
      "ale ",
      "ate",
    ]);
  });

  test("fg and bg pass arguments with spaces to a new tab", async () => {
    const computer = await bootTestComputer({ engine, files: { "note.lua": "_G.noted = { ... }" } });
    await shell(computer, 'bg note "a b" c');
    expect(await computer.run("sleep(0) return noted, multishell.getFocus()")).toEqual([["a b", "c"], 1]);
    await shell(computer, "fg");
    expect(await computer.run("return multishell.getFocus() == multishell.getCount()")).toEqual([true]);
  });

  test("wget and pastebin save, run and upload, and say why they cannot", async () => {
    const computer = await bootTestComputer({ engine });
    await computer.run(`
      local function answer(body, kind)
        return {
          readAll = function() return body end,
          getResponseHeaders = function() return { ["Content-Type"] = kind } end,
          close = function() end,
        }
      end
      shell.setPath(shell.path() .. ":/rom/programs/http")
      _G.http = {
        checkURL = function(url) return url:find("^http") ~= nil, "URL malformed" end,
        get = function(url)
          if url:find("missing") then return nil, "Not Found" end
          return answer("\\239\\187\\191print('ran', ...)", url:find("spam") and "text/html" or "text/plain")
        end,
        post = function(_, form)
          return answer(form:find("key=k1") and "https://pastebin.com/xyz" or "Bad API request")
        end,
      }`);
    await expectSession(computer, [
      ["wget http://x.test/a.lua?v=1", "Connecting to http://x.test/a.lua?v=1... Success.\nDownloaded as a.lua"],
      ["wget http://x.test/a.lua", "File already exists"],
      ["wget http://x.test/missing", "Connecting to http://x.test/missing... Not Found"],
      ["wget nonsense", "URL malformed"],
      ["wget run http://x.test 1", expect.stringMatching(/\nran\s1$/)],
      ["pastebin get https://pastebin.com/abc b", expect.stringContaining("Downloaded as b")],
      ["pastebin run spam", expect.stringContaining("web page instead")],
      ["pastebin put a.lua", expect.stringContaining("set pastebin.api_key")],
      ["set pastebin.api_key k1", expect.any(String)],
      ["pastebin put a.lua", expect.stringContaining('"pastebin get xyz"')],
    ]);
    expect(await contents(computer, "a.lua")).toBe("\xef\xbb\xbfprint('ran', ...)");
    expect(await computer.run('return fs.exists("missing")')).toEqual([false]);
  });

  test("a desktop can start a program with os.run, which gives it no require", async () => {
    const computer = await bootTestComputer({ engine, files: { a: "A" } });
    await computer.run('os.run({ shell = shell }, "rom/programs/copy.lua", "a", "b")');
    expect(await contents(computer, "b")).toBe("A");
  });

  test("import saves dropped files", async () => {
    const computer = await bootTestComputer({ engine, files: { "from/a.txt": "dropped" } });
    await computer.run(`
      local file = fs.open("from/a.txt", "rb")
      file.getName = function() return "a.txt" end
      local import = coroutine.wrap(shell.run)
      import("import")
      import("file_transfer", { getFiles = function() return { file } end })`);
    expect(await contents(computer, "a.txt")).toBe("dropped");
  });

  test("the Lua prompt shows results, completes names and survives errors", async () => {
    const computer = await open("lua", { engine, files: { "lib.lua": "return 'found'" } });
    await computer.type('x = 20\nx + 1, { a = "b" }\n_ * 2\nerror("oops")\nlocal y\nrequire "lib"\nmath.flo');
    await computer.press("tab");
    await computer.type("7.5)\nexit()\n");
    expect(await computer.finished()).toMatch(
      /21\n\{ a = "b" \}\n.*42\n.*lua\[4\]:1: oops.*remove the local keyword.*"found"\n.*7\n/s,
    );
  });

  test("help wraps a long page to the screen, and scrolls it", async () => {
    const computer = await open("help fs", { engine, size: { width: 26, height: 8 } });
    expect(rows(computer).slice(0, 2)).toEqual(["fs", "Paths start from the root,"]);
    await computer.press("end");
    expect(rows(computer).slice(5, 8)).toEqual([
      expect.stringContaining("seek("),
      "  close()",
      "Help: fs           Q exits",
    ]);
    await computer.type("q");
    expect(await shell(computer, "help rm")).toContain("delete <paths>");
  });
});

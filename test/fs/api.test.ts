import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { configAddon } from "../../apis/config.js";
import { httpAddon } from "../../apis/http.js";
import { mounterAddon } from "../../apis/mounter.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { ENGINES } from "../../src/lua/index.js";
import { NodeFolders } from "../../src/node/folders.js";
import { temporaryFolder } from "../support/cli.js";
import { bootTestComputer, testScheduler } from "../support/computer.js";

describe.each(ENGINES)("on %s", (engine) => {
  const run = async (source, options = {}) => (await bootTestComputer({ engine, ...options })).run(source);

  test("paths are cleaned as in the game", async () => {
    expect(
      await run(`return fs.combine("/a//b", "..", " c ", "...", "d?*|"), fs.combine("..", "../x"), fs.combine("a\\\\b"),
        fs.getName("/"), fs.getName("a/b.lua"), fs.getDir("a/b/c"), fs.getDir("a"), fs.getDir(""), fs.getDir(".."),
        #fs.combine(("x"):rep(300))`),
    ).toEqual(["a/c/d?*", "../../x", "a/b", "root", "b.lua", "a/b", "", "..", "../..", 255]);
  });

  test("an absurd path does not exist, and is refused by name elsewhere", async () => {
    expect(await run(`local path = ("a/"):rep(1e6) return fs.exists(path), pcall(fs.makeDir, path)`)).toEqual([
      false,
      false,
      "test:1: Path too long",
    ]);
  });

  test("each mode has the game's functions", async () => {
    expect(
      await run(`
        local all = {}
        for _, mode in ipairs { "w", "r", "a", "r+b" } do
          local names = {}
          for name in pairs(fs.open("f", mode)) do names[#names + 1] = name end
          table.sort(names)
          all[#all + 1] = table.concat(names, " ")
        end
        return all, select(2, pcall(fs.open, "f", "a+")), fs.open("ghost", "r+")`),
    ).toEqual([
      [
        "close flush seek write writeLine",
        "close read readAll readLine seek",
        "close flush write writeLine",
        "close flush read readAll readLine seek write writeLine",
      ],
      "test:9: Unsupported mode",
      undefined,
      "/ghost: No such file",
    ]);
  });

  test("lines lose LF or CRLF, however long they are", async () => {
    const files = { f: `${"a".repeat(255)}\r\n\n${"b".repeat(200_000)}\nkept\r\nlast\r` };
    expect(
      await run(
        `local f = fs.open("f", "r")
        return #f.readLine(), f.readLine(), #f.readLine(), f.readLine(true), f.readLine(), f.readLine(), f.readAll()`,
        { files },
      ),
    ).toEqual([255, "", 200_000, "kept\r\n", "last\r", undefined, ""]);
  });

  test("binary handles read and write single bytes as numbers", async () => {
    expect(
      await run(`
        local f = fs.open("f", "w+b")
        f.write(65) f.write(256 + 66) f.writeLine(67) f.seek("set")
        local text = fs.open("f", "r")
        return f.read(), f.read(1), f.read(0), f.read(2^40), f.read(0), text.read(), pcall(f.read, -1)`),
    ).toEqual([65, "B", "", "67\n", undefined, "A", false, "test:5: Cannot read a negative number of bytes"]);
  });

  test("seeking past the end leaves zeros, and before the start is refused", async () => {
    expect(
      await run(`
        local f = fs.open("f", "w+")
        f.seek("set", 3) f.write("x") f.seek("set")
        return f.readAll(), f.seek("end", -1), f.seek("cur", -9)`),
    ).toEqual(["\0\0\0x", 3, undefined, "Position is negative"]);
  });

  test("a closed handle cannot be used or closed again", async () => {
    const closed = "test:1: attempt to use a closed file";
    expect(
      await run(`local f = fs.open("f", "w") f.close() return select(2, pcall(f.write, "")), pcall(f.close)`),
    ).toEqual([closed, false, closed]);
  });

  test("find matches within names, across mounts", async () => {
    const files = { "a/one.lua": "", "a/two.txt": "", "b/on.lua": "", "b/c/one.lua": "" };
    expect(
      await run(`return fs.find("?/*.lua"), fs.find("/a/../b/c"), fs.find("r?m"), fs.find("a/x*"), fs.find("a/*/*")`, {
        files,
      }),
    ).toEqual([["a/one.lua", "b/on.lua"], ["b/c"], ["rom"], [], []]);
  });

  test("drives report their name, space and attributes", async () => {
    const [hdd, rom, missing, free, capacity, romCapacity, attributes] = await run(
      `return fs.getDrive(""), fs.getDrive("rom/apis"), fs.getDrive("ghost"), fs.getFreeSpace(""), fs.getCapacity(""),
        fs.getCapacity("rom"), fs.attributes("f")`,
      { files: { f: "abc" }, settings: { diskSpace: 2000 } },
    );
    expect([hdd, rom, missing, free, capacity, romCapacity]).toEqual(["hdd", "rom", undefined, 1500, 2000, undefined]);
    expect(attributes).toMatchObject({ size: 3, isDir: false, isReadOnly: false, modification: attributes.modified });
  });

  test("impossible moves and copies are refused, and lose nothing", async () => {
    expect(
      await run(
        `local function why(...) return (select(2, pcall(...)):gsub("^test:1: ", "")) end
        return why(fs.move, "d", "d/in"), why(fs.copy, "d", "D/in"), why(fs.move, "x", "y"), why(fs.copy, "x", "y"),
          why(fs.move, "d/f", "d"), why(fs.copy, "d", "rom/d"), why(fs.move, "rom", "r"), fs.list("d")`,
        { files: { "d/f": "" } },
      ),
    ).toEqual([
      "Can't move a directory inside itself",
      "/d: Can't copy a directory inside itself",
      "No such file",
      "/x: No such file",
      "File exists",
      "/rom/d: Access denied",
      "Access denied",
      ["f"],
    ]);
  });

  test("too many open files are refused until one is closed, before anything is emptied", async () => {
    expect(
      await run(
        `local open = {}
        for i = 1, 4 do open[i] = fs.open("f", "r") end
        local _, why = fs.open("f", "w")
        open[1].close()
        return why, fs.open("f", "r").readAll()`,
        { files: { f: "kept" }, settings: { openFiles: 4 } },
      ),
    ).toEqual(["Too many files already open", "kept"]);
  });

  test.each([
    ["reading a huge file", `local f = fs.open("f", "w+") f.seek("set", 1e8) f.write("x") f.seek("set") f.readAll()`],
    ["holding many files open", `local open = {} for i = 1, 1000 do open[i] = assert(fs.open("f", "w")) end`],
  ])("%s counts as memory", async (_, source) => {
    await expect(run(source, { settings: { memory: 8, openFiles: 2000 } })).rejects.toThrow(/memory/);
  });

  test.each([
    ["copy", `fs.copy("tree", "copy")`],
    ["delete", `fs.delete("tree")`],
    ["find", `fs.find("tree/*/*")`],
    ["read", `fs.open("big", "r").readLine()`],
  ])("a neighbour runs during one long %s", async (_, call) => {
    const scheduler = testScheduler();
    const tree = Array.from({ length: 2000 }, (_, index) => [`tree/${index % 40}/${index}`, ""]);
    const files = { ...Object.fromEntries(tree), big: "x".repeat(8e6) };
    const busy = await bootTestComputer({ engine, scheduler, files });
    const neighbour = await bootTestComputer({ engine, scheduler, id: 1 });
    const finished = [];
    busy.computer.on("label", () => neighbour.run("").then(() => finished.push("neighbour")));
    await busy.run(`os.setComputerLabel("starting") ${call}`);
    expect(finished).toEqual(["neighbour"]);
  });

  test("mounter reaches the allowed folders and no others", async () => {
    const base = temporaryFolder({ "allowed/sub/file": "shared", "private/file": "" });
    const folder = join(base, "allowed");
    expect(
      await run(
        `local folder = ${JSON.stringify(folder)}
        assert(mounter.mount("ro", folder)) assert(mounter.mount("deep/rw", folder .. "/sub", false))
        fs.copy("ro/sub/file", "deep/rw/copy")
        return fs.list("ro/sub"), fs.list("deep"), mounter.isReadOnly("ro"), mounter.list(),
          (mounter.mount("rom", folder)), mounter.unmount("rom"), mounter.unmount("ro"), fs.exists("ro"),
          mounter.mount("x", folder .. "/../private")`,
        { addons: [mounterAddon(new NodeFolders(DEFAULT_SETTINGS, [folder]))] },
      ),
    ).toEqual([
      ["copy", "file"],
      ["rw"],
      true,
      { ro: [folder], "deep/rw": [join(folder, "sub")] },
      ...[false, false, true, false, false],
      "Folder not permitted (allow it with --allow-folder)",
    ]);
  });

  test("config shows the limits, and cannot lift one", async () => {
    const computer = await bootTestComputer({ engine, addons: [configAddon()], settings: { httpEnabled: false } });
    expect(await computer.run(`return config.get("maximumFilesOpen"), config.getType("http_whitelist")`)).toEqual([
      128,
      "table",
    ]);
    for (const [call, message] of [
      [`set("computerSpaceLimit", 1e12)`, "--set diskSpace="],
      [`set("http_enable", true)`, "--set httpEnabled="],
      [`set("http_max_download", 1e12)`, "--set httpDownload="],
      [`set("http_max_requests", 0)`, "--set httpRequests="],
      [`add("http_whitelist", "localhost")`, "--set httpAllow="],
      [`set("__proto__", 1)`, "Unknown configuration option"],
    ]) {
      await expect(computer.run(`config.${call}`)).rejects.toThrow(message);
    }
  });

  test("config can turn HTTP off from the next boot", async () => {
    const addons = [configAddon(), httpAddon(async () => [])];
    const computer = await bootTestComputer({ engine, addons });
    expect(await computer.run(`return config.set("http_enable", false)`)).toEqual([expect.stringMatching(/Reboot/)]);
    computer.computer.reboot();
    expect(await computer.run(`return http.checkURL("http://site.test")`)).toEqual([false, "Domain not permitted"]);
    expect(computer.advice).toContain("httpEnabled");
  });
});

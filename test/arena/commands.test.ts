import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { useBrowser } from "../support/browser.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { read, readAll, shows } from "../support/page.js";
import { openTmux } from "../support/tmux.js";
import { stock } from "./support.js";

const asOnWindows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;

test("--json gives the same bytes for the same seed, however the files were saved", async () => {
  const cwd = temporaryFolder({
    "hunter.bot": asOnWindows(stock("hunter")),
    "map.level": asOnWindows(stock("citadels", ".level")),
  });
  const args = ["arena", "hunter.bot", "raider", "sentry", "--json", "--seconds", "15", "--seed"];
  const [clean, saved, other] = await Promise.all([
    moonrack([...args, "7", "--level", "citadels"]),
    moonrack([...args, "7", "--level", "map.level"], { cwd }),
    moonrack([...args, "8", "--level", "citadels"]),
  ]);
  const withoutFuel = ({ stdout }) => stdout.replace(/"fuel": \d+/g, "");
  expect(saved).toEqual(clean);
  expect(withoutFuel(other)).not.toBe(withoutFuel(clean));
  const { bots } = JSON.parse(clean.stdout);
  expect(bots.map(({ team }) => team)).toEqual(["Blue", "Red", "Blue"]);
  expect(Object.keys(bots[0]).join(" ")).toBe("name team score kills deaths shots captures fuel error");
});

test("a level's own robots play, logs go to stderr as plain text, and --strict catches a typo", async () => {
  const cwd = temporaryFolder({
    "levels/a.level": "GameType\nRobot 0 talker one\nRobot 0 ../secret\nWidget 1",
    "robots/talker.bot": "print(arg[1] .. '\\27[2J') local _ = pont",
    "secret.bot": "print('secret')",
  });
  const { status, stdout, stderr } = await moonrack(["arena", "--level", "levels/a.level", "--strict", "--json"], {
    cwd,
  });
  expect(status).toBe(0);
  expect(JSON.parse(stdout).bots).toMatchObject([{ error: expect.stringMatching(/talker.bot:1:.*pont.*point/) }]);
  expect(stderr).toMatch(/a.level:4: skipped Widget.*no secret.bot.*talker: one/s);
  expect(stderr).not.toContain("\x1b");
});

test("require finds files beside a bot however they were saved, and cannot leave its folder", async () => {
  const cwd = temporaryFolder({
    "bots/a.bot": `for name in values({ "lib.near", "../far", "link", "latin" }) do print(select(2, pcall(require, name))) end`,
    "bots/lib/near.lua": asOnWindows("-- é\nreturn 'near'"),
    "bots/latin.lua": Buffer.from("return 'é'", "latin1"),
    "far.lua": "return 'far'",
  });
  symlinkSync(join(cwd, "far.lua"), join(cwd, "bots/link.lua"));
  const { stderr } = await moonrack(["arena", "bots/a.bot", "--seconds", "0.1"], { cwd });
  expect(stderr).toMatch(/a: near\n.*own folder\n.*there is no link.lua.*\n.*latin.lua is not UTF-8/);
});

test("a spec sets up a match, steps it and asserts on it", async () => {
  const cwd = temporaryFolder({
    "bots/mine.bot": "onTick = require('chase')",
    "bots/chase.lua": "return function() bot:setThrustToPt(bf:findAllObjects(ObjType.Flag)[1]:getPos()) print('é') end",
    "spec/mine_spec.lua": `it("takes the flag", function()
        local match = startMatch { bots = { "../bots/mine.bot", { source = "", name = "Post" } }, level = "warren" }
        match.script("bf:findAllObjects(ObjType.Robot)[1]:setPos(point.new(0, 300))")
        match.step()
        expect(match.bot(1).y < 300 and match.bot(1).log).toBe("é")
        match.runUntil(function() return match.bot("mine").flags == 1 end, 5)
        expect(match.objects("FlagItem")[1].team).toBe(-1)
        match.run(2.1)
        expect({ match.bot(1).score, match.state().isOver }).toEqual({ 1, false })
        expect(function() startMatch { bots = { "../../x.bot" } } end).toFail("There is no")
        expect(function() startMatch { sed = 1 } end).toFail("sed")
      end)
      it("waits in vain", function()
        startMatch({ bots = { "hunter" }, level = "GameType\\n", seconds = 1 }).runUntil(function() end)
      end)`,
  });
  const { stdout } = await moonrack(["test"], { cwd });
  expect(stdout).toMatch(/mine_spec.lua:14: The match ended first/);
  expect(stdout).toMatch(/1 passed/);
});

test.each([
  [["arena"], "Name the bots"],
  [["arena", "missing.bot"], "Cannot read missing.bot"],
  [["arena", "hunter", "--replay", "sentry.bot"], "would overwrite"],
  [["tournament", "nowhere"], "Cannot read nowhere"],
])("%j is refused with its cause", async (args, cause) => {
  expect(await moonrack(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});

test("a tournament ranks its bots in the same way on any number of cores", async () => {
  const folder = temporaryFolder({
    "a.bot": "require('d')",
    "b.lua": "",
    "c.bot": stock("hunter"),
    "notes.txt": "",
    "d.lua": "error('broken')",
  });
  const [one, two] = await Promise.all(
    ["1", "2"].map((jobs) => moonrack(["tournament", folder, "--seconds", "15", "--jobs", jobs])),
  );
  expect(two).toEqual(one);
  expect(one.stderr).toContain("6/6 matches");
  expect(one.stdout).toMatch(/1 +c.bot +Hunter +12 .*\n2 +b.lua +b +6 .*\n3 +a.bot +a +0 .*broken/);
});

describe.runIf(needs("tmux"))("in a terminal", () => {
  test("a match shows scores and logs, reloads a saved bot, and leaves its result behind", async () => {
    const terminal = openTmux({ width: 110, height: 30 });
    const save = (source) => writeFileSync(join(terminal.home, "mine.bot"), source);
    save("function main() print('first words') end");
    terminal.moonrack("arena", "mine.bot", "hunter", "--watch");
    await terminal.find(/Crossfire.*Score.*Fuel.*Hunter.*mine: first words/s);
    await expect
      .poll(
        () => {
          save("function main() print('second words') end");
          return terminal.screen();
        },
        { interval: 400, timeout: 30_000 },
      )
      .toContain("second words");
    terminal.press("Tab", "Tab", "Space");
    await terminal.find(/paused.*Log of Hunter/s);
    await terminal.gone("second words");
    terminal.press("q");
    await terminal.find(/Kills +Deaths/);
    expect(terminal.state("#{alternate_on}")).toBe("0");
  });

  test("the view shows a game type's objects and score, and the drawings of the chosen bot alone", async () => {
    const terminal = openTmux({ width: 130, height: 36 });
    writeFileSync(join(terminal.home, "mine.bot"), "function onTick() bot:drawLabel(point.zero, 'my plan') end");
    terminal.moonrack("arena", "mine.bot", "sentry", "--level", "siege");
    await terminal.find(/Core +Blue 2 +Red 2 +cores left.*◉.*my plan/s);
    terminal.press("Tab", "Tab");
    await terminal.gone("my plan");
  });
});

describe.runIf(needs("chromium"))("in a browser", () => {
  const browser = useBrowser();

  test("a replay can be scrubbed, and shows what bots wrote as text", async () => {
    const markup = "</script><h1>x</h1><!--";
    const cwd = temporaryFolder({
      "a.bot": `function getName() return "${markup}" end Timer:scheduleOnce(function() print("${markup}!") end, 3000)`,
    });
    await moonrack(["arena", "a.bot", "hunter", "--seconds", "15", "--replay", "match.html"], { cwd });
    expect(readFileSync(join(cwd, "match.html"), "utf8")).not.toMatch(/https?:\/\/(?!www.w3.org)/);
    const page = await browser.open(pathToFileURL(join(cwd, "match.html")).href);
    const seek = (time) =>
      page.$eval(
        "[aria-label=Time]",
        (slider, value) => Object.assign(slider, { value }).dispatchEvent(new Event("input")),
        time,
      );
    const drawing = () => page.$eval("canvas", (canvas) => canvas.toDataURL());

    await seek(15_015);
    await shows(page, "Hunter wins");
    await shows(page, "points to win: 15");
    expect(await read(page, ".replay-log")).toContain(`${markup}: ${markup}!`);
    expect(await readAll(page, "h1")).toEqual([]);
    const atEnd = await drawing();
    await seek(1000);
    await shows(page, "0:01 / 0:15");
    expect(await read(page, ".replay-log")).toBe("");
    expect(await drawing()).not.toBe(atEnd);
  });
});

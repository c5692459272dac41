import { expect, onTestFinished, test } from "vitest";
import { Site } from "../../src/index.js";
import { setDumpKey } from "../../src/lua/index.js";

async function open(options) {
  const site = await Site.open({ clock: "virtual", seed: 3, ...options });
  onTestFinished(() => site.close());
  return site;
}

const text = (computer, path) => new TextDecoder().decode(computer.readFile(path));

const MINER = `
  rednet.open("right")
  for depth = 1, 6 do turtle.digDown() turtle.down() sleep(1) rednet.send(0, depth * 100 + math.random(9)) end`;
const BASE = `
  rednet.open("back")
  local heard = {}
  while true do heard[#heard + 1] = select(2, rednet.receive()) game.report(table.concat(heard, " ")) end`;

async function mine(interruptions) {
  const reports = [];
  const plugins = [() => ({ globals: { game: { report: (line) => void reports.push(line) } } })];
  let site = await open({ plugins });
  site.add({ peripherals: { back: { type: "modem" } }, files: { "startup.lua": BASE } });
  site.add({ kind: "turtle", position: [0, 64, 0], right: "modem", files: { "startup.lua": MINER } });
  for (let round = 0; round < 4; round++) {
    await site.advance(3);
    if (interruptions) site = await open({ plugins, saved: site.save() });
  }
  return { site, last: reports.at(-1) };
}

test("a game holds several computers, their rednet and their world, and saves them as one", async () => {
  const [plain, interrupted] = [await mine(false), await mine(true)];
  expect(plain.last).toMatch(/^10\d 20\d 30\d 40\d 50\d 60\d$/);
  expect(interrupted.last).toBe(plain.last);
  expect([59, 57].map((y) => interrupted.site.blockAt([0, y, 0]) === "minecraft:air")).toEqual([true, false]);
});

test("commands go in, and screens and failures come out", async () => {
  const site = await open({ project: { computers: [{ label: "Kiosk" }] } });
  const [screens, failures] = [new Map(), []];
  site.on("screen", ({ screen, lines }) => screens.set(screen, lines));
  site.on("failed", (failure) => failures.push(failure));
  site.send({ type: "attach", computer: 0, name: "top", device: { type: "monitor" } });
  site.add({ files: { "startup.lua": 'error("pompe bloquée", 0)' } });
  await site.advance(1);
  site.send({ type: "paste", computer: 0, text: "monitor top id" });
  site.send({ type: "key", computer: 0, key: "enter" });
  await site.advance(1);
  await expect.poll(() => screens.get("monitor:top")?.[0]).toContain("computer #0");
  expect(failures).toEqual([{ computer: 1, message: "pompe bloquée" }]);
});

test("a saved site brings back its project, and applies an edit to it", async () => {
  const project = (block) => ({ computers: [{}], blocks: [{ block, at: [1, 70, 1] }] });
  const first = await open({ project: project("stone") });
  first.computers[0].writeFile("note", "kept");
  await first.advance(1);
  const saved = first.save();
  for (const [edit, block] of [
    [undefined, "minecraft:stone"],
    [project("glass"), "minecraft:glass"],
  ]) {
    const site = await open({ saved, project: edit });
    const [computer] = site.computers;
    expect([site.blockAt([1, 70, 1]), computer.isOn, text(computer, "note")]).toEqual([block, true, "kept"]);
  }
});

test("what string.dump made loads from a save in another process, and in no other site", async () => {
  const DUMP = 'local file = fs.open("code", "wb") file.write(string.dump(function() return 42 end)) file.close()';
  const LOAD = `
    os.pullEvent("load")
    local code = load(fs.open("code", "rb").readAll())
    local file = fs.open("result", "w") file.write(code and code() or "refused") file.close()`;
  const first = await open();
  first.add({ files: { "startup.lua": `${DUMP} ${LOAD}` } });
  await first.advance(1);
  const stranger = await open();
  stranger.add({ files: { "startup.lua": LOAD, code: first.computers[0].readFile("code") } });
  await stranger.advance(1);
  // All that a new process has of its own.
  setDumpKey(new Uint8Array(32).fill(7));
  const results = [];
  for (const site of [await open({ saved: first.save() }), stranger]) {
    site.computers[0].queueEvent("load");
    await site.advance(1);
    results.push(text(site.computers[0], "result"));
  }
  expect(results).toEqual(["42", "refused"]);
});

test("what a host gets wrong is named", async () => {
  const site = await open();
  const { id: computer } = site.add();
  expect(() => site.add({ lable: "x" })).toThrow('lable is not a known key. Did you mean "label"?');
  expect(() => site.send({ type: "key", computer, key: "entre" })).toThrow("enter");
  expect(() => site.send({ type: "attach", computer, device: { type: "moniter" } })).toThrow('"monitor"?');
  expect(() => site.send({ type: "terminate", computer: 9 })).toThrow("There is no computer 9.");
  expect(() => site.blockAt([0, 1000, 0])).toThrow("not a place in the world");
  await expect(Site.open({ saved: new Uint8Array(99) })).rejects.toThrow("snapshot");
});

import { describe, expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { importFolders, planImport } from "../../src/node/storage/transfer.js";
import { temporaryFolder } from "../support/cli.js";
import { Site } from "./support.js";

const PROGRAM = `
  local file = fs.open("log", "a") file.write("boot ")
  os.pullEvent("go") file.write("go ") file.flush() os.pullEvent("never")`;

async function hibernated() {
  const site = new Site({ programs: [PROGRAM] });
  await site.scheduler.idle();
  site.stop();
  return site;
}

const count = ({ sql }, table) => sql.get(`SELECT count(*) AS count FROM ${table}`).count;

async function logAfterStarting(site) {
  site.start();
  await site.send("go");
  return site.computer.fileSystem.readFile("log");
}

describe("a world", () => {
  test("resumes a snapshot once only", async () => {
    const site = await hibernated();
    expect(await logAfterStarting(site)).toBe("boot go ");
    site.scheduler.close();
    expect(await logAfterStarting(site)).toBe("boot go boot go ");
  });

  const flip = (bytes) => bytes.fill(bytes[60] ^ 1, 60, 61);

  test.each([
    ["a flipped bit in its surroundings", "snapshots", "surroundings", flip],
    ["a flipped bit in its machine", "machines", "bytes", flip],
    ["its end missing", "machines", "bytes", (bytes) => bytes.subarray(0, 5000)],
  ])("reboots a computer whose snapshot has %s, with its disk whole", async (_, table, column, damage) => {
    const site = await hibernated();
    const { sql } = site.world;
    sql.run(`UPDATE ${table} SET ${column} = ?`, damage(sql.get(`SELECT ${column} FROM ${table}`)[column]));
    expect(await logAfterStarting(site)).toBe("boot boot go ");
    expect(site.notices).toEqual([expect.stringContaining("the snapshot is damaged")]);
  });

  test("never resumes a computer whose disk has been written to since", async () => {
    const site = await hibernated();
    site.computer.fileSystem.writeFile("log", "edited ");
    expect(await logAfterStarting(site)).toBe("edited boot go ");
    expect(site.notices).toEqual([expect.stringContaining("its disk changed")]);
  });

  test("boots a computer whose disk has been imported over, even from an empty folder", async () => {
    const site = await hibernated();
    importFolders(site.world, planImport(temporaryFolder(), undefined, 0), DEFAULT_SETTINGS, true);
    expect(await logAfterStarting(site)).toBe("boot go ");
    expect(site.notices).toEqual([expect.stringContaining("its disk changed")]);
  });

  test("stores neither the unsaved writes nor the snapshot, if it cannot store both", async () => {
    const site = new Site({ programs: [PROGRAM] });
    await site.scheduler.idle();
    site.world.database.exec("CREATE TRIGGER full BEFORE INSERT ON pins BEGIN SELECT RAISE(ABORT, 'full'); END");
    expect(() => site.world.snapshots.save(site.computer)).toThrow("full");
    expect([count(site.world, "pages"), count(site.world, "snapshots")]).toEqual([0, 0]);
  });

  test("keeps code once for all its computers, and only while one needs it", async () => {
    const site = new Site({ project: { computers: [{ id: 0 }, { id: 1 }] } });
    await site.scheduler.idle();
    site.stop();
    const { world } = site;
    const shared = count(world, "code");
    expect(count(world, "pins")).toBe(2 * shared);
    world.computers.remove(0);
    expect([shared > 0, count(world, "code")]).toEqual([true, shared]);
    world.snapshots.discard(1);
    expect(count(world, "code")).toBe(0);
  });
});

describe("a sleeping computer", () => {
  const SLEEPER = `
    local file = fs.open("log", "w") file.write("a")
    os.startTimer(100)
    while true do file.write("b") print((os.pullEvent()), math.floor(os.clock())) file.flush() end`;

  async function asleep() {
    const site = new Site({ programs: [SLEEPER] });
    await site.scheduler.idle();
    expect(site.world.snapshots.putToSleep(site.computer)).toBe(true);
    return site;
  }

  test("is on without its memory, and wakes for an event or on time for a timer", async () => {
    const site = await asleep();
    expect([site.computer.isOn, site.computer.stats.memoryBytes]).toEqual([true, 0]);
    expect(await site.send("ping")).toBe("ping\t0\n");
    expect(count(site.world, "machines")).toBe(0);
    site.world.snapshots.putToSleep(site.computer);
    await site.driver.advance({ seconds: 101 });
    expect([site.output, site.computer.fileSystem.readFile("log")]).toEqual(["ping\t0\ntimer\t100\n", "abbb"]);
  });

  test("keeps through a restart the time that its timers had left at the end", async () => {
    const site = await asleep();
    await site.driver.advance({ seconds: 90 });
    await site.resume();
    await site.driver.advance({ seconds: 11 });
    expect(site.output).toBe("timer\t100\n");
  });

  test("leaves no snapshot behind if it is switched off, and reboots if its disk is changed", async () => {
    const site = await asleep();
    site.computer.fileSystem.writeFile("new", "");
    await site.send("ping");
    expect([site.output, site.computer.isOn]).toEqual(["", true]);
    site.world.snapshots.putToSleep(site.computer);
    site.computer.shutdown();
    expect(count(site.world, "snapshots")).toBe(0);
  });
});

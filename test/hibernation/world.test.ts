import { describe, expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { runToEnd } from "../../src/lua/index.js";
import { importFolders, planImport } from "../../src/node/storage/transfer.js";
import { putToSleep } from "../../src/site/hibernation.js";
import { temporaryFolder } from "../support/cli.js";
import { Restartable } from "./support.js";

const PROGRAM = `
  local file = fs.open("log", "a") file.write("boot ")
  os.pullEvent("go") file.write("go ") file.flush() os.pullEvent("never")`;

async function hibernated() {
  const running = new Restartable({ programs: [PROGRAM] });
  await running.scheduler.idle();
  running.stop();
  return running;
}

const count = ({ sql }, table) => sql.get(`SELECT count(*) AS count FROM ${table}`).count;

async function logAfterStarting(running) {
  running.start();
  await running.send("go");
  return running.computer.fileSystem.readFile("log");
}

describe("a world", () => {
  test("resumes a snapshot once only", async () => {
    const running = await hibernated();
    expect(await logAfterStarting(running)).toBe("boot go ");
    running.scheduler.close();
    expect(await logAfterStarting(running)).toBe("boot go boot go ");
  });

  const flip = (bytes) => bytes.fill(bytes[60] ^ 1, 60, 61);

  test.each([
    ["a flipped bit in its surroundings", "snapshots", "surroundings", flip],
    ["a flipped bit in its machine", "machines", "bytes", flip],
    ["its end missing", "machines", "bytes", (bytes) => bytes.subarray(0, 5000)],
  ])("reboots a computer whose snapshot has %s, with its disk whole", async (_, table, column, damage) => {
    const running = await hibernated();
    const { sql } = running.world;
    sql.run(`UPDATE ${table} SET ${column} = ?`, damage(sql.get(`SELECT ${column} FROM ${table}`)[column]));
    expect(await logAfterStarting(running)).toBe("boot boot go ");
    expect(running.notices).toEqual([expect.stringContaining("the snapshot is damaged")]);
  });

  test("never resumes a computer whose disk has been written to since", async () => {
    const running = await hibernated();
    running.computer.fileSystem.writeFile("log", "edited ");
    expect(await logAfterStarting(running)).toBe("edited boot go ");
    expect(running.notices).toEqual([expect.stringContaining("its disk changed")]);
  });

  test("boots a computer whose disk has been imported over, even from an empty folder", async () => {
    const running = await hibernated();
    importFolders(running.world, planImport(temporaryFolder(), undefined, 0), DEFAULT_SETTINGS, true);
    expect(await logAfterStarting(running)).toBe("boot go ");
    expect(running.notices).toEqual([expect.stringContaining("its disk changed")]);
  });

  test("keeps what was written, and no part of the snapshot, if it cannot store that", async () => {
    const running = new Restartable({ programs: [PROGRAM] });
    await running.scheduler.idle();
    running.world.database.exec("CREATE TRIGGER full BEFORE INSERT ON pins BEGIN SELECT RAISE(ABORT, 'full'); END");
    expect(() => running.site.save()).toThrow("full");
    expect([count(running.world, "pages"), count(running.world, "snapshots")]).toEqual([1, 0]);
  });

  test("keeps code once for all its computers, and only while one needs it", async () => {
    const running = new Restartable({ project: { computers: [{ id: 0 }, { id: 1 }] } });
    await running.scheduler.idle();
    running.stop();
    const { world } = running;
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
    const running = new Restartable({ programs: [SLEEPER] });
    await running.scheduler.idle();
    expect(runToEnd(putToSleep(running.world, running.computer))).toBe(true);
    return running;
  }

  test("is on without its memory, and wakes for an event or on time for a timer", async () => {
    const running = await asleep();
    expect([running.computer.isOn, running.computer.stats.memoryBytes]).toEqual([true, 0]);
    expect(await running.send("ping")).toBe("ping\t0\n");
    expect(count(running.world, "machines")).toBe(0);
    runToEnd(putToSleep(running.world, running.computer));
    await running.driver.advance({ seconds: 101 });
    expect([running.output, running.computer.fileSystem.readFile("log")]).toEqual(["ping\t0\ntimer\t100\n", "abbb"]);
  });

  test("keeps through a restart the time that its timers had left at the end", async () => {
    const running = await asleep();
    await running.driver.advance({ seconds: 90 });
    await running.resume();
    await running.driver.advance({ seconds: 11 });
    expect(running.output).toBe("timer\t100\n");
  });

  test("leaves no snapshot behind if it is switched off, and reboots if its disk is changed", async () => {
    const running = await asleep();
    running.computer.fileSystem.writeFile("new", "");
    await running.send("ping");
    expect([running.output, running.computer.isOn]).toEqual(["", true]);
    runToEnd(putToSleep(running.world, running.computer));
    running.computer.shutdown();
    expect(count(running.world, "snapshots")).toBe(0);
  });
});

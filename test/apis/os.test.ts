import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootTestComputer } from "../support/computer.js";

describe.each(ENGINES)("os, on %s", (engine) => {
  const run = async (source) => (await bootTestComputer({ engine })).run(source);

  test("_HOST has Minecraft's version where programs look for it, and names Moonrack too", async () => {
    expect(await run(`return _HOST:match("%((.*)%)"), _HOST:match("Moonrack")`)).toEqual([
      "Minecraft 1.20.1",
      "Moonrack",
    ]);
  });

  test("a cancelled timer never fires", async () => {
    const computer = await bootTestComputer({ engine });
    const program = computer.run(`
      local early, late = os.startTimer(1), os.startTimer(2)
      os.cancelTimer(early)
      local _, fired = os.pullEvent("timer")
      print(fired == late)`);
    await computer.advance({ seconds: 1.9 });
    expect(computer.output).toBe("");
    await computer.advance({ seconds: 0.2 });
    expect(computer.output).toBe("true\n");
    await program;
  });

  test("a timer lasts a whole number of ticks, and at least one", async () => {
    const lengths = await run(`
      local lengths = {}
      for index, seconds in ipairs { -1, 0, 0.07, 0.08, 3600 } do
        local start = os.clock()
        sleep(seconds)
        lengths[index] = math.floor((os.clock() - start) * 20 + 0.5)
      end
      return unpack(lengths)`);
    expect(lengths).toEqual([1, 1, 1, 2, 72_000]);
  });

  test("thousands of timers for one moment all fire, in order", async () => {
    const program = `
      sleep(0)
      local first = os.startTimer(1)
      for _ = 1, 4999 do os.startTimer(1) end
      for id = first, first + 4999 do assert(select(2, os.pullEvent("timer")) == id) end
      return true`;
    expect(await run(program)).toEqual([true]);
  });

  test("an alarm goes off at its hour, tomorrow if that has passed", async () => {
    const program = `
      local start = { os.day(), os.time() }
      os.cancelAlarm(os.setAlarm(7))
      local alarm = os.setAlarm(5.5)
      local _, fired = os.pullEvent("alarm")
      return start, fired == alarm, os.day(), os.time(), os.epoch()`;
    expect(await run(program)).toEqual([[1, 6], true, 2, 5.5, 53.5 * 3_600_000]);
  });

  test("the real date follows the clock", async () => {
    const program = `sleep(90 * 60) return os.time("UTC"), os.day("utc"), os.date("!%F %R"), math.floor(os.epoch("utc") / 1000)`;
    expect(await run(program)).toEqual([1.5, 19_724, "2024-01-01 01:30", 1_704_072_600]);
  });

  test("date formats and tables", async () => {
    const program = `
      local time = 1609646706
      return os.date("!%c|%a %A %b %B %C %D %I%p %j %u %w|%G %g %V %U %W|%z %%%", time),
        os.date("!*t", time), os.time(os.date("*t", time)) == time`;
    expect(await run(program)).toEqual([
      "Sun Jan  3 04:05:06 2021|Sun Sunday Jan January 20 01/03/21 04AM 003 7 0|2020 20 53 01 00|+0000 %",
      { year: 2021, month: 1, day: 3, hour: 4, min: 5, sec: 6, wday: 1, yday: 3, isdst: false },
      true,
    ]);
  });

  test("a label is cut short, and has only characters that can be typed", async () => {
    const program = `
      os.setComputerLabel("a\\n" .. ("b"):rep(40))
      local label = os.computerLabel()
      os.setComputerLabel()
      return label, select("#", os.getComputerLabel())`;
    expect(await run(program)).toEqual([`a?${"b".repeat(30)}`, 0]);
  });

  test("an event keeps its nils, and loses its functions", async () => {
    expect(await run(`os.queueEvent("e", nil, print, 1, nil) return os.pullEvent("e")`)).toEqual([
      "e",
      undefined,
      undefined,
      1,
      undefined,
    ]);
  });

  test("bad arguments get the game's errors", async () => {
    const computer = await bootTestComputer({ engine });
    for (const [call, message] of [
      ["startTimer(0/0)", "bad argument #1 (number expected, got nan)"],
      ["queueEvent()", "bad argument #1 (string expected, got nil)"],
      ["setAlarm(24)", "Number out of range"],
      ["time('mars')", "Unsupported operation"],
      ["time({ year = 2000 })", 'field "month" missing in date table'],
      ["date('%Q')", "bad argument #1: invalid conversion specifier '%Q'"],
      ["date('%c', 1e300)", "bad argument #2 (time out of range)"],
      ["date(('%c'):rep(1e5))", "bad argument #1 (format too long)"],
    ]) {
      await expect(computer.run(`os.${call}`)).rejects.toThrow(`test:1: ${message}`);
    }
  });
});

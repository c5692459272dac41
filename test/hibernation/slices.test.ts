import { expect, test } from "vitest";
import { runToEnd } from "../../src/lua/index.js";
import { resume } from "../support/computer.js";
import { Restartable } from "./support.js";

const LARGE = `
  local list = {}
  for n = 1, 5e4 do list[n] = { n } end
  while true do print(select(2, os.pullEvent("note")), #list) end`;

test("events that reach a computer while it is saved wait for the end, and are in the snapshot", async () => {
  const running = new Restartable({ programs: [LARGE] });
  const { computer, driver } = running;
  await driver.settle();
  computer.queueEvent("note", "before");
  const saving = computer.hibernator.saveMachine();
  saving.next();
  computer.queueEvent("note", "during");
  await driver.settle();
  expect([running.output, computer.isIdle]).toEqual(["", false]);

  const saved = runToEnd(saving).complete();
  await driver.settle();
  const printed = "before\t50000\nduring\t50000\n";
  expect(running.output).toBe(printed);
  computer.hibernate();
  expect(resume(computer, saved)).toBeUndefined();
  await driver.settle();
  expect(running.output).toBe(printed + printed);
});

test("a computer that is switched off while it is saved gives no snapshot", async () => {
  const { computer, driver } = new Restartable({ programs: [LARGE] });
  await driver.settle();
  const saving = computer.hibernator.saveMachine();
  saving.next();
  computer.shutdown();
  expect(runToEnd(saving).complete()).toEqual({ refusal: expect.stringContaining("stopped") });
});

test("a large sleeping computer wakes over many turns of the event loop", async () => {
  const running = new Restartable({ programs: [LARGE] });
  const { computer, driver } = running;
  await driver.settle();
  const { machine } = computer.hibernator.save();
  computer.hibernator.sleep({ read: () => machine });
  computer.queueEvent("note", "awake");
  let turns = 0;
  for (; computer.isAsleep; turns++) await new Promise(setImmediate);
  await driver.settle();
  expect(running.output).toBe("awake\t50000\n");
  expect(turns).toBeGreaterThan(2);
});

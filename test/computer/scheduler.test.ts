import { describe, expect, onTestFinished, test } from "vitest";
import { Job, Owner, Scheduler, VirtualClock } from "../../src/computer/index.js";
import { defineApi, ENGINES, luaMethod } from "../../src/lua/index.js";
import { bootTestComputer, testScheduler } from "../support/computer.js";

const SPIN = "while true do end";

describe.each(ENGINES)("the scheduler, on %s", (engine) => {
  const boot = (scheduler, owner) => bootTestComputer({ engine, scheduler, owner, settings: { yieldLimit: 0 } });

  test("shares the CPU by owner and weight, however many computers an owner has", async () => {
    const scheduler = testScheduler();
    const [one, many, heavy] = [new Owner(), new Owner(), new Owner(2)];
    const computers = [];
    for (const owner of [one, heavy, many, many, many]) computers.push(await boot(scheduler, owner));
    for (const computer of computers) computer.run(SPIN);
    const fuelAfter = (milliseconds) =>
      new Promise((resolve) => {
        scheduler.clock.after(milliseconds, () => resolve(computers.map(({ computer }) => computer.stats.fuel)));
      });
    const [before, after] = await Promise.all([fuelAfter(15), fuelAfter(75)]);

    const slices = after.map((fuel, index) => (fuel - before[index]) / 100_000);
    for (const [index, share] of [15, 30, 5, 5, 5].entries()) expect(Math.abs(slices[index] - share)).toBeLessThan(2.1);
  });

  test("holds an owner to its ceiling, even if nobody else wants the CPU", async () => {
    const scheduler = testScheduler();
    const driven = await boot(scheduler, Object.assign(new Owner(), { ceiling: 0.01 }));
    driven.run(SPIN).catch(() => {});
    const fuelAfter = (milliseconds) =>
      new Promise((resolve) => scheduler.clock.after(milliseconds, () => resolve(driven.computer.stats.fuel)));
    const [before, after] = await Promise.all([fuelAfter(5000), fuelAfter(7000)]);
    expect(Math.abs((after - before) / 100_000 - 20)).toBeLessThan(2.1);
  });

  test("runs a computer that an event woke ahead of those that spin", async () => {
    const scheduler = testScheduler();
    const sleeper = await boot(scheduler);
    const spinners = [];
    for (let count = 0; count < 8; count++) spinners.push(await boot(scheduler));
    for (const spinner of spinners) spinner.run(SPIN);
    const [waited] = await sleeper.run(`
      sleep(0.05)
      local start = os.epoch("utc")
      for _ = 1, 3 do os.queueEvent("x") os.pullEvent("x") end
      sleep(0.05)
      return os.epoch("utc") - start`);
    expect(waited).toBeGreaterThanOrEqual(48);
    expect(waited).toBeLessThanOrEqual(52);
  });

  test("answers a person before the programs that wake all the time, even if their computer has had more", async () => {
    const scheduler = new Scheduler();
    onTestFinished(() => scheduler.close());
    const order = [];
    const jobOf = (owner, name) =>
      Object.assign(new Job(owner), { hasWork: false, runSlice: () => void order.push(name) });
    const [typist, other] = [Object.assign(new Owner(), { spent: 50 }), new Owner()];
    const shell = Object.assign(jobOf(typist, "shell"), { spent: 5000 });
    for (const job of [jobOf(other, "other's turtle"), jobOf(typist, "own turtle"), shell]) scheduler.wake(job);
    scheduler.favour(shell);
    await scheduler.idle();
    expect(order).toEqual(["shell", "other's turtle", "own turtle"]);
  });

  test("lets virtual time pass for a program that only watches the clock", async () => {
    const computer = await boot();
    expect(await computer.run("repeat until os.clock() >= 0.05 return os.clock()")).toEqual([0.05]);
  });

  test("stops virtual time, but not the neighbours, while a machine waits for the host", async () => {
    const scheduler = new Scheduler(new VirtualClock());
    let answer = () => {};
    const slow = defineApi("test.slow", {
      call: luaMethod(
        [],
        () =>
          new Promise((resolve) => {
            answer = resolve;
          }),
      ),
    });
    const waiter = await bootTestComputer({ engine, scheduler, addons: [{ start: () => ({ slow: slow.bind() }) }] });
    const neighbour = await boot(scheduler);
    const waiting = waiter.run("os.startTimer(100) return slow.call(), os.clock() < 100");
    await neighbour.run("for _ = 1, 1e6 do end");
    const stopped = scheduler.clock.now();
    await neighbour.run("for _ = 1, 1e6 do end");
    expect(scheduler.clock.now()).toBe(stopped);
    answer("done");
    expect(await waiting).toEqual(["done", true]);
  });

  test("interleaves computers in the same way each time that the clock is repeatable", async () => {
    async function trace() {
      const scheduler = testScheduler();
      const computers = [await boot(scheduler), await boot(scheduler)];
      const program = `
        local seen = {}
        for round = 1, 12 do
          for _ = 1, math.random(60000) do end
          if round % 4 == 0 then sleep(0) end
          seen[round] = os.epoch("utc")
        end
        return seen`;
      return Promise.all(computers.map((computer) => computer.run(program)));
    }
    expect(await trace()).toEqual(await trace());
  });
});

import { describe, expect, test } from "vitest";
import { Device, Peripheral } from "../../src/computer/device.js";
import { arg, defineApi, ENGINES, luaMethod } from "../../src/lua/index.js";
import { bootTestComputer } from "../support/computer.js";

const lampApi = defineApi("test.lamp", { dim: luaMethod([arg.integer], ({ name }, level) => `${name}=${level}`) });

function makeLamp() {
  const log = [];
  const model = Object.assign(new Device(), {
    attach: ({ name }) => log.push(`attach ${name}`),
    detach: ({ name }) => log.push(`detach ${name}`),
  });
  return Object.assign(new Peripheral(["lamp", "light"], model, (attachment) => lampApi.bind(attachment)), { log });
}

describe.each(ENGINES)("a peripheral, on %s", (engine) => {
  test("is announced, and shows only the methods that it declares", async () => {
    const driven = await bootTestComputer({ engine });
    const program = driven.run(`
      local _, name = os.pullEvent("peripheral")
      return { peripheral.getType(name) }, peripheral.hasType("LEFT", "light"), peripheral.getMethods(name),
        peripheral.find("lamp").dim(3), select(2, pcall(function() peripheral.call(name, "constructor") end))`);
    await driven.settle();
    driven.computer.peripherals.attach("left", makeLamp());
    expect(await program).toEqual([
      ["lamp", "light"],
      true,
      ["dim"],
      "left=3",
      expect.stringMatching(/^test:\d+: No such method constructor$/),
    ]);
  });

  test("blames a bad argument on the line of the program that called it", async () => {
    const driven = await bootTestComputer({ engine });
    driven.computer.peripherals.attach("lamp_0", makeLamp());
    for (const call of ["peripheral.call('lamp_0', 'dim')", "peripheral.wrap('lamp_0').dim()"]) {
      await expect(driven.run(call)).rejects.toThrow(/^test:1: bad argument #1 \(number expected, got nil\)/);
    }
  });

  test("is connected only while the computer is on and has it", async () => {
    const driven = await bootTestComputer({ engine });
    const lamp = makeLamp();
    driven.computer.peripherals.attach("top", lamp);
    driven.computer.reboot();
    const program = driven.run(`return select(2, os.pullEvent("peripheral_detach")), peripheral.isPresent("top")`);
    await driven.settle();
    driven.computer.peripherals.detach("top");
    expect(await program).toEqual(["top", false]);
    driven.computer.shutdown();
    expect(lamp.log).toEqual(["attach top", "detach top", "attach top", "detach top"]);
  });
});

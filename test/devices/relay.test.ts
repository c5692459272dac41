import { expect, test } from "vitest";
import { Restartable } from "../hibernation/support.js";
import { bootTestSite } from "../support/site.js";

const RELAY = { type: "redstone_relay" };

/** A relay on a cable, whose front is wired to another computer. */
const PROJECT = {
  computers: [{ id: 0, peripherals: { back: { type: "wired_modem", cable: "floor" } } }, { id: 1 }],
  cables: { floor: { redstone_relay_0: RELAY } },
  wires: [
    [
      { cable: "floor", relay: "redstone_relay_0", side: "front" },
      { computer: 1, side: "left" },
    ],
  ],
};

test("a redstone relay sends and receives over its wires, and tells its computers of each change", async () => {
  const [owner, other] = (await bootTestSite({ project: PROJECT })).computers;
  await owner.run(`relay = peripheral.find("redstone_relay") relay.setAnalogOutput("front", 9)`);
  expect(await other.run(`return rs.getAnalogInput("left")`)).toEqual([9]);
  const heard = owner.run(`os.pullEvent("redstone") return relay.getBundledInput("front"), relay.getInput("top")`);
  await owner.settle();
  await other.run(`rs.setBundledOutput("left", 5)`);
  expect(await heard).toEqual([5, false]);
});

test("its outputs hibernate", async () => {
  const programs = [
    `peripheral.find("redstone_relay").setOutput("front", true) os.pullEvent("go")
    print(peripheral.find("redstone_relay").getOutput("front"))`,
  ];
  const running = new Restartable({ project: PROJECT, programs });
  await running.resume();
  expect(await running.send("go")).toBe("true\n");
  expect(running.site.station(1).computer.redstone.input.left).toBe(15);
});

import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootTestSite } from "../support/site.js";

const at = (...position) => ({ position, peripherals: { back: { type: "modem" } } });

describe.each(ENGINES)("a network of computers on %s", (engine) => {
  test("a client looks a host up by protocol, and gets an answer", async () => {
    const { computers } = await bootTestSite({ engine, computers: [at(0, 64, 0), at(9, 64, 0)] });
    computers[1].run(`
      rednet.open("back")
      rednet.host("doubler", "main")
      local sender, number = rednet.receive("doubler")
      rednet.send(sender, number * 2, "doubler")`);
    await computers[1].advance({ seconds: 3 });
    const answer = await computers[0].run(`
      rednet.open("back")
      rednet.send(rednet.lookup("doubler", "main"), 21, "doubler")
      return rednet.receive("doubler", 5)`);
    expect(answer).toEqual([1, 42, "doubler"]);
  });

  test("repeaters carry a message out of range, and it arrives once", async () => {
    const specs = [at(0, 64, 0), at(100, 64, 0), at(50, 64, 0), at(50, 64, 5)];
    const { computers } = await bootTestSite({ engine, computers: specs });
    const [sender, receiver, ...repeaters] = computers;
    const send = async () => {
      const heard = receiver.run(`
        rednet.open("back")
        local count = 0
        while rednet.receive(nil, 2) do count = count + 1 end
        return count`);
      await receiver.settle();
      sender.run(`rednet.open("back") rednet.send(1, "far")`);
      return await heard;
    };
    expect(await send()).toEqual([0]);
    for (const repeater of repeaters) repeater.run(`shell.run("repeat")`);
    expect(await send()).toEqual([1]);
  });

  test("GPS finds a turtle, and follows it as it moves", async () => {
    const hosts = [at(0, 80, 0), at(10, 80, 0), at(0, 80, 10), at(0, 90, 0)];
    const turtle = { kind: "turtle", position: [5, 64, -7], facing: "east", right: "modem" };
    const { computers } = await bootTestSite({ engine, computers: [...hosts, turtle] });
    for (const [index, { position }] of hosts.entries())
      computers[index].run(`shell.run("gps host ${position.join(" ")}")`);
    await computers[0].settle();
    expect(await computers[4].run("return gps.locate()")).toEqual([5, 64, -7]);
    expect(await computers[4].run("turtle.forward() turtle.up() return gps.locate()")).toEqual([6, 65, -7]);
  });

  test("two people talk through a chat host", async () => {
    const specs = [at(0, 64, 0), at(5, 64, 0), at(10, 64, 0)];
    const { computers } = await bootTestSite({ engine, computers: specs, shells: [0, 1, 2] });
    const [host, ann, ben] = computers;
    for (const [computer, line] of [
      [host, "chat host room"],
      [ann, "chat join room ann"],
      [ben, "chat join room ben"],
      [ann, "good morning"],
    ]) {
      await computer.type(`${line}\n`);
      await computer.advance({ seconds: 3 });
    }
    expect(ben.screen()).toMatch(/ann.*good morning/);
  });
});

import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootStation, bootTestSite } from "../support/site.js";

describe.each(ENGINES)("kinds of computer on %s", (engine) => {
  test("a pocket computer goes through its owner's upgrades", async () => {
    const pocket = await bootStation({ kind: "pocket", colour: false }, { engine });
    expect(await pocket.run("return term.isColour(), turtle, pocket.unequipBack()")).toEqual([
      false,
      undefined,
      false,
      "Nothing to unequip",
    ]);
    const equip = `pocket.equipBack() return (peripheral.getType("back"))`;
    for (const type of ["modem", "speaker", "modem"]) expect(await pocket.run(equip)).toEqual([type]);
  });

  test("commands go to the host's handler, whose own errors stay private", async () => {
    const run = async (command, { position }) => {
      if (command === "crash") throw new Error("/home/secret");
      return { success: command !== "fail", output: [`${command} at ${position}`], affected: 2 };
    };
    const spec = { kind: "command", position: [1, 70, 3], peripherals: { top: { type: "command", command: "fail" } } };
    const computer = await bootStation(spec, {
      engine,
      commands: { run, list: (words) => (words[0] ? [] : ["wave"]) },
    });
    expect(await computer.run(`return commands.wave("hello")`)).toEqual([true, ["wave hello at 1,70,3"], 2]);
    expect(
      await computer.run(`local id = commands.execAsync("x") return id == select(2, os.pullEvent("task_complete"))`),
    ).toEqual([true]);
    expect(await computer.run(`return peripheral.call("top", "runCommand")`)).toEqual([false, "Command failed"]);
    await expect(computer.run(`commands.exec("crash")`)).rejects.toThrow("The host could not complete the task");
    await expect(computer.run(`while true do commands.execAsync("x") end`)).rejects.toThrow(/Task limit exceeded$/);
    expect(computer.advice).toContain("pendingTasks");
  });

  test("by default, commands build in the block world", async () => {
    const computer = await bootStation({ kind: "command", position: [0, 70, 0] }, { engine });
    const [, , filled] = await computer.run(`return commands.exec("fill ~ ~1 ~ ~1 ~1 ~1 gold_block")`);
    const [blocks] = await computer.run("return commands.getBlockInfos(0, 70, 0, 1, 71, 0)");
    expect([filled, ...blocks.map((block) => block.name.split(":")[1])]).toEqual([
      4,
      "computer_command",
      "air",
      "gold_block",
      "gold_block",
    ]);
    expect((await computer.run(`return commands.exec("dance")`))[0]).toBe(false);
    await expect(computer.run("commands.getBlockInfos(0, 0, 0, 99, 99, 99)")).rejects.toThrow("Too many blocks");
  });

  test("setblock and fill take the game's modes, and a block's state and data", async () => {
    const computer = await bootStation({ kind: "command", position: [0, 70, 0] }, { engine });
    for (const [command, affected] of [
      ['setblock 1 81 1 oak_sign[rotation=4]{Text: "a b"} replace', 1],
      ["setblock 1 81 1 stone keep", 0],
      ["fill 0 80 0 2 82 2 glass outline", 26],
      ["fill 0 80 0 2 82 2 dirt replace oak_sign", 1],
      ["fill 0 80 0 2 82 2 glass hollow", 1],
      ["fill 0 80 0 2 82 2 stone keep", 1],
      ["setblock 5 81 5 stone hollow", 0],
    ]) {
      expect((await computer.run(`return commands.exec([=[${command}]=])`))[2], command).toBe(affected);
    }
  });

  test("a large box of blocks is listed in order, and each has a table of its own", async () => {
    const computer = await bootStation({ kind: "command", position: [0, 70, 0] }, { engine });
    const source = `
      commands.setblock(3, 102, 5, "stone")
      local blocks = commands.getBlockInfos(15, 115, 15, 0, 100, 0)
      return #blocks, blocks[1 + 3 + 5 * 16 + 2 * 256].name, blocks[1].state == blocks[2].state`;
    expect(await computer.run(source)).toEqual([4096, "minecraft:stone", false]);
  });
});

describe.each(ENGINES)("redstone on %s", (engine) => {
  test("neighbours see each other, and each other's signals until one switches off", async () => {
    const { computers } = await bootTestSite({
      engine,
      computers: [{ position: [0, 64, 0] }, { position: [1, 64, 0] }],
    });
    const read = `return rs.getAnalogInput("right"), rs.getBundledInput("right"), peripheral.call("right", "getID")`;
    const seen = computers[1].run(`os.pullEvent("redstone") sleep(0) ${read}`);
    await computers[0].run(`rs.setAnalogOutput("left", 7) rs.setBundledOutput("left", colours.red)`);
    expect(await seen).toEqual([7, 16_384, 0]);
    computers[0].computer.shutdown();
    expect(await computers[1].run(read)).toEqual([0, 0, 0]);
  });

  test("a wire combines the colours of every other end", async () => {
    const wires = [[0, 1, 2].map((computer) => ({ computer, side: "back" }))];
    const { computers } = await bootTestSite({ engine, project: { computers: [{}, {}, {}], wires } });
    for (const [id, computer] of computers.entries()) await computer.run(`rs.setBundledOutput("back", 2 ^ ${id})`);
    expect(await computers[0].run(`return rs.getBundledInput("back")`)).toEqual([6]);
  });
});

import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootStation } from "../support/site.js";

describe.each(ENGINES)("the ROM's side of devices on %s", (engine) => {
  test("a turtle can craft only while it holds a crafting table", async () => {
    const turtle = await bootStation({ kind: "turtle", left: "workbench" }, { engine });
    const states = await turtle.run(`
      local before = type(turtle.craft)
      turtle.select(16)
      assert(turtle.equipLeft())
      local without = type(turtle.craft)
      assert(turtle.equipRight())
      return before, without, type(turtle.craft)`);
    expect(states).toEqual(["function", "nil", "function"]);
  });

  test("each command is a function, whose tables become NBT or JSON", async () => {
    const heard = [];
    const commands = {
      list: (words) => ({ "": ["time", "give", "tellraw"], time: ["set"] })[words.join(" ")] ?? [],
      run(line) {
        heard.push(line);
        return { success: true, output: [], affected: 1 };
      },
    };
    const computer = await bootStation({ kind: "command" }, { engine, commands });
    await computer.run(`
      commands.time.set(0)
      commands.give("@p", { Count = 1 })
      commands.async.tellraw("@a", { text = "hi" })
      os.pullEvent("task_complete")`);
    expect(heard).toEqual(["time set 0", "give @p {Count:1}", `tellraw @a {"text":"hi"}`]);
  });

  test("disk works on a drive, and does nothing where there is none", async () => {
    const computer = await bootStation({ peripherals: { left: { type: "drive", disk: 1 } } }, { engine });
    const answers = await computer.run(`
      disk.setLabel("left", "notes")
      disk.eject("top")
      return disk.getLabel("left"), disk.getMountPath("left"), disk.isPresent("top"), fs.isDriveRoot("disk")`);
    expect(answers).toEqual(["notes", "disk", false, true]);
  });
});

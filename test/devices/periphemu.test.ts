import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { temporaryFolder } from "../support/cli.js";
import { bootStation } from "../support/site.js";

describe.each(ENGINES)("periphemu on %s", (engine) => {
  test("it attaches and removes peripherals, with events, by side or by number", async () => {
    const computer = await bootStation({}, { engine });
    expect(
      await computer.run(`
        periphemu.create(3, "monitor", 20, 10)
        local _, name = os.pullEvent("peripheral")
        local width, height = peripheral.find("monitor").getSize()
        local taken, unknown = periphemu.create(name, "speaker"), periphemu.create("top", "toaster")
        local removed, again = periphemu.remove(name), periphemu.remove(name)
        return name, width, height, taken, unknown, removed, again, select(2, os.pullEvent("peripheral_detach"))`),
    ).toEqual(["monitor_3", 20, 10, false, false, true, false, "monitor_3"]);
  });

  test("its monitors can be resized, in blocks or in characters", async () => {
    const computer = await bootStation({}, { engine });
    expect(
      await computer.run(`
        periphemu.create("top", "monitor")
        local monitor, sizes = peripheral.wrap("top"), {}
        local function note() sizes[#sizes + 1] = ("%dx%d"):format(monitor.getSize()) end
        monitor.setBlockSize(4, 3) note()
        monitor.setTextScale(0.5) monitor.setBlockSize(8, 6) note()
        monitor.setSize(20, 10) note()
        return sizes, select(2, os.pullEvent("monitor_resize"))`),
    ).toEqual([["39x19", "164x81", "20x10"], "top"]);
  });

  test("what comes with it in CraftOS-PC is there too", async () => {
    const computer = await bootStation({}, { engine });
    expect(
      await computer.run(`
        config.set("mouse_move_throttle", 50)
        config.set("abortTimeout", 2000)
        return os.epoch("nano") % 1, type(os.about()), config.get("mouse_move_throttle"), config.get("abortTimeout"),
          (pcall(config.set, "abortTimeout", 1e9)), config.getType("preferredHardwareDriver"),
          shell.run("config set showFPS true"), config.get("showFPS")`),
    ).toEqual([0, "string", 50, 2000, false, "string", true, true]);
  });

  test("the shell's attach and detach use it", async () => {
    const computer = await bootStation({}, { engine });
    expect(
      await computer.run(`
        shell.run("attach top chest")
        local isInventory = peripheral.hasType("top", "inventory")
        shell.run("detach top")
        return isInventory, peripheral.isPresent("top")`),
    ).toEqual([true, false]);
  });

  test("a host path must be in an allowed folder, even through a link", async () => {
    const [allowed, other] = [temporaryFolder({ "files/a": "" }), temporaryFolder({ secret: "" })];
    symlinkSync(other, join(allowed, "link"));
    const computer = await bootStation({}, { engine, allowedFolders: [allowed] });
    expect(await computer.run(`periphemu.create("top", "drive", [[${allowed}/files]]) return fs.list("disk")`)).toEqual(
      [["a"]],
    );
    for (const path of [other, `${allowed}/link`, `${allowed}/..`]) {
      for (const call of ['periphemu.create("left", "printer"', 'peripheral.call("top", "insertDisk"']) {
        await expect(computer.run(`${call}, [[${path}]])`)).rejects.toThrow("--allow-folder");
      }
    }
  });

  test.each([
    ["attachedPeripherals", 'for i = 1, 1e6 do periphemu.create(i, "monitor") end'],
    ["emulatedComputers", 'for i = 1, 1e6 do periphemu.create(i, "computer") periphemu.remove("computer_" .. i) end'],
    ["floppies", 'periphemu.create("top", "drive") for i = 1, 1e6 do peripheral.call("top", "insertDisk", i) end'],
    ["monitorWidth", 'periphemu.create("top", "monitor", 1e6, 10)'],
  ])("a script cannot grow the host past %s", async (setting, source) => {
    const computer = await bootStation({}, { engine, settings: { emulatedComputers: 2 } });
    await expect(computer.run(source)).rejects.toThrow();
    expect(computer.advice).toContain(setting);
  });

  test("cables that a script abandons are forgotten", async () => {
    const computer = await bootStation({}, { engine });
    await computer.run(`for i = 1, 50 do periphemu.create("top", "wired_modem", i) periphemu.remove("top") end`);
    expect(computer.site.cables.size).toBeLessThan(2);
  });
});

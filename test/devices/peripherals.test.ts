import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Speaker } from "../../apis/devices/speaker.js";
import { ENGINES } from "../../src/lua/index.js";
import { temporaryFolder } from "../support/cli.js";
import { bootStation } from "../support/site.js";

describe.each(ENGINES)("peripherals on %s", (engine) => {
  /** A computer whose programs have the peripheral on its left as `it`. */
  async function withPeripheral(spec, others = {}, options = {}) {
    const computer = await bootStation({ peripherals: { left: spec, ...others } }, { engine, ...options });
    await computer.run(`_G.it = peripheral.wrap("left")`);
    return computer;
  }

  test("a monitor has the game's size at each scale, and says when it changes", async () => {
    const computer = await withPeripheral({ type: "monitor", blocks: { width: 1, height: 1 } });
    expect(await computer.run("return it.getSize()")).toEqual([7, 5]);
    expect(
      await computer.run(
        `it.setTextScale(0.7) return select(2, os.pullEvent("monitor_resize")), it.getTextScale(), it.getSize()`,
      ),
    ).toEqual(["left", 0.5, 15, 10]);
    await expect(computer.run("it.setTextScale(6)")).rejects.toThrow("Expected number in range 0.5-5");
  });

  test("only an advanced monitor feels a touch", async () => {
    const computer = await withPeripheral({ type: "monitor", colour: false }, { top: { type: "monitor" } });
    const touch = computer.run(`return os.pullEvent("monitor_touch")`);
    await computer.settle();
    for (const { monitor } of computer.station.monitors) monitor.touch(3, 2);
    expect(await touch).toEqual(["monitor_touch", "top", 3, 2]);
  });

  test("a floppy carries its files and label from one drive to another", async () => {
    const computer = await withPeripheral({ type: "drive", disk: 1 }, { top: { type: "drive", disk: 2 } });
    expect(
      await computer.run(`
        local file = fs.open("disk/note", "w") file.write("kept") file.close()
        disk.setLabel("left", "Notes")
        disk.eject("left")
        local _, side = os.pullEvent("disk_eject")
        local gone = not fs.exists("disk") and not disk.isPresent("left")
        peripheral.call("top", "insertDisk", 1)
        local path = disk.getMountPath("top")
        return side, gone, fs.open(path .. "/note", "r").readAll(), disk.getLabel("top"), disk.getID("top"), fs.getDrive(path)`),
    ).toEqual(["left", true, "kept", "Notes", 1, "top"]);
    await expect(
      computer.run(`local f = fs.open("disk/big", "w") f.write(("x"):rep(125001)) f.close()`),
    ).rejects.toThrow(/Out of space$/);
    expect(computer.advice).toContain("floppySpace");
  });

  test("a file in a drive is a music disc", async () => {
    const disk = join(temporaryFolder({ "Cat.ogg": "" }), "Cat.ogg");
    const computer = await withPeripheral({ type: "drive", disk });
    expect(await computer.run("return it.hasAudio(), it.hasData(), it.getAudioTitle()")).toEqual([true, false, "Cat"]);
    await expect(computer.run(`it.setDiskLabel("x")`)).rejects.toThrow("Disk label cannot be changed");
  });

  test("a printer saves each page as text, under a safe new name, until its ink runs out", async () => {
    const output = temporaryFolder({ "0007-old.txt": "old" });
    const computer = await withPeripheral({ type: "printer", output, ink: 1 });
    await expect(computer.run(`it.write("x")`)).rejects.toThrow("Page not started");
    expect(
      await computer.run(`
        it.newPage() it.setPageTitle("../My Page") it.write("caf\\233") it.setCursorPos(3, 2) it.write(("x"):rep(40))
        return it.endPage(), it.newPage(), it.getPaperLevel()`),
    ).toEqual([true, false, 383]);
    expect(readdirSync(output)).toEqual(["0007-old.txt", "0008-my-page.txt"]);
    expect(readFileSync(join(output, "0008-my-page.txt"), "utf8")).toBe(`café\n  ${"x".repeat(23)}\n`);
  });

  test("a speaker takes eight notes a tick", async () => {
    const computer = await withPeripheral({ type: "speaker" });
    expect(
      await computer.run(`
        sleep(0)
        local played = 0
        while it.playNote("harp") do played = played + 1 end
        sleep(0)
        return played, it.playNote("BELL"), it.playSound("entity.cat.ambient"), it.playSound("entity.cat.ambient")`),
    ).toEqual([8, true, true, false]);
    await expect(computer.run(`it.playNote("kazoo")`)).rejects.toThrow("Invalid instrument");
  });

  test("a front end can listen to a speaker", async () => {
    const computer = await withPeripheral({ type: "speaker" });
    const heard = [];
    computer.site.devices(Speaker)[0].model.listeners.add((sound) => heard.push(sound));
    await computer.run(`it.playNote("pling", 9, 12) it.playAudio({ -5 }, 2) os.pullEvent("speaker_audio_empty")`);
    expect(heard).toEqual([
      { type: "note", name: "pling", volume: 3, pitch: 12 },
      { type: "audio", samples: Int8Array.of(-5), volume: 2 },
    ]);
  });

  test("audio is paced by back-pressure, and saved as WAV", async () => {
    const output = join(temporaryFolder(), "out.wav");
    const computer = await withPeripheral({ type: "speaker", output });
    const [seconds] = await computer.run(`
      local second = {}
      for i = 1, 48000 do second[i] = i % 2 == 0 and 127 or -128 end
      local start = os.clock()
      for _ = 1, 4 do
        while not it.playAudio(second) do os.pullEvent("speaker_audio_empty") end
      end
      return os.clock() - start`);
    // The fourth second is accepted when the third is handed over, half a second before the second one ends.
    expect(seconds).toBeCloseTo(1.55, 0.9);
    const wav = readFileSync(output);
    expect([wav.toString("latin1", 8, 12), wav.readUInt32LE(40), wav.length]).toEqual(["WAVE", 192_000, 192_044]);
    expect([...wav.subarray(44, 46)]).toEqual([0, 255]);
    await expect(computer.run("it.stop() it.playAudio({ 0, 128 })")).rejects.toThrow("#2 must be between -128 and 127");
  });

  test("notes are saved in time and in tune, and a long silence is cut", async () => {
    const output = join(temporaryFolder(), "out.wav");
    const computer = await withPeripheral({ type: "speaker", output });
    await computer.run(`it.playNote("harp", 1, 15) sleep(1) it.playNote("bell", 1, 3) sleep(60) it.playNote("hat")`);
    const samples = readFileSync(output).subarray(44);
    const hertzAt = (second) => {
      const tenth = samples.subarray(second * 48_000, second * 48_000 + 4800);
      return 10 * tenth.filter((sample, index) => sample > 128 && tenth[index - 1] <= 128).length;
    };
    expect([0, 0.5, 1].map(hertzAt)).toEqual([440, 0, 880]);
    expect(samples.length / 48_000).toBe(3.45);
  });

  test("printers and speakers stop writing at their limit", async () => {
    const output = join(temporaryFolder(), "out.wav");
    const computer = await withPeripheral({ type: "speaker", output }, {}, { settings: { deviceOutput: 3 } });
    await expect(computer.run("it.playAudio({ 1, 2, 3, 4 })")).rejects.toThrow("No room");
    expect(computer.advice).toContain("deviceOutput");
  });

  test("items move between chests in stacks, a tick at a time", async () => {
    const items = [{ name: "coal", count: 70 }];
    const others = { top: { type: "chest", items: [{ name: "dirt", count: 1 }] }, back: { type: "speaker" } };
    const computer = await withPeripheral({ type: "chest", items }, others);
    const [moved, blocked, pulled, list, seconds] = await computer.run(`
      sleep(0)
      local start = os.clock()
      return it.pushItems("top", 1, 10), it.pushItems("top", 1, 10, 1), it.pullItems("top", 1), it.list(), os.clock() - start`);
    expect([moved, blocked, pulled]).toEqual([10, 0, 1]);
    expect(list.map(({ name, count }) => `${count} ${name}`)).toEqual([
      "54 minecraft:coal",
      "6 minecraft:coal",
      "1 minecraft:dirt",
    ]);
    expect(seconds).toBeCloseTo(0.2);
    expect((await computer.run("return it.getItemDetail(1)"))[0]).toMatchObject({ displayName: "Coal", maxCount: 64 });
    await expect(computer.run("it.getItemDetail(28)")).rejects.toThrow("Slot out of range (between 1 and 27)");
    await expect(computer.run(`it.pushItems("front", 1)`)).rejects.toThrow("Target 'front' does not exist");
    await expect(computer.run(`it.pullItems("back", 1)`)).rejects.toThrow("Source 'back' is not an inventory");
  });

  test("fluid moves until the other tank is full, and energy can be read", async () => {
    const others = { top: { type: "tank", capacity: 300 }, back: { type: "energy", energy: 5, capacity: 9 } };
    const computer = await withPeripheral({ type: "tank", fluids: [{ name: "lava", amount: 1000 }] }, others);
    expect(
      await computer.run(`
        local cell = peripheral.find("energy_storage")
        return it.pushFluid("top", 5, "water"), it.pushFluid("top"), it.pullFluid("top", 50), it.tanks(),
          cell.getEnergy(), cell.getEnergyCapacity()`),
    ).toEqual([0, 300, 50, [{ name: "minecraft:lava", amount: 750 }], 5, 9]);
  });

  test("one computer can switch another off and on", async () => {
    const computer = await withPeripheral({ type: "computer", id: 4 });
    expect(
      await computer.run("it.shutdown() local was = it.isOn() it.turnOn() return it.getID(), was, it.isOn()"),
    ).toEqual([4, false, true]);
  });
});

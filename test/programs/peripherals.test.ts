import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Printer } from "../../apis/devices/printer.js";
import { Speaker } from "../../apis/devices/speaker.js";
import { screenText } from "../../src/computer/terminal/index.js";
import { ENGINES } from "../../src/lua/index.js";
import { temporaryFolder } from "../support/cli.js";
import { bootStation, bootTestSite } from "../support/site.js";
import { choose, rows, send, shell, start } from "./support.js";

const wireless = (...position) => ({ position, peripherals: { back: { type: "modem" } } });

describe.each(ENGINES)("programs for peripherals on %s", (engine) => {
  const boot = (peripherals, spec) => bootStation({ peripherals, ...spec }, { engine });
  const save = (computer, path, bytes) => computer.computer.fileSystem.writeFile(path, bytes);

  test("attach and detach change what peripherals lists", async () => {
    const computer = await boot({});
    await shell(computer, "attach left monitor 10 5");
    expect(await computer.run('return peripheral.call("left", "getSize")')).toEqual([10, 5]);
    expect(await shell(computer, "attach left drive")).toMatch(/^Could not attach peripheral: \w/);
    expect(await shell(computer, "peripherals")).toBe("Attached Peripherals:\nleft (monitor)\n");
    await shell(computer, "detach left");
    expect(await shell(computer, "detach left")).toBe("Nothing is attached to left\n");
  });

  test("monitor runs a program on a monitor, where a touch is a click", async () => {
    const computer = await boot({ left: { type: "monitor" } });
    save(computer, "tap.lua", 'write(table.concat({ os.pullEvent("mouse_click") }, " ") .. " " .. ...)');
    const finished = start(computer, 'monitor left tap "a b"');
    await computer.settle();
    const [{ monitor }] = computer.station.monitors;
    monitor.touch(2, 3);
    expect(await finished()).toBe("Running tap on monitor left\n");
    expect(screenText(monitor.terminal)).toContain("mouse_click 1 2 3 a b");
  });

  test("a disk can be labelled, identified and ejected", async () => {
    const computer = await boot({ left: { type: "drive", disk: 4 } });
    expect(await shell(computer, "label set left Games")).toBe('Disk label set to "Games"\n');
    expect(await shell(computer, "id left")).toBe('The disk is #4\nLabelled "Games"\n');
    expect(await shell(computer, "dj play left")).toBe("No Music Disc in disk drive: left\n");
    await shell(computer, "eject left");
    expect(await shell(computer, "eject left")).toBe("Nothing in left drive\n");
  });

  test("edit prints on as many pages as it takes, and says when the paper has run out", async () => {
    const computer = await boot({ left: { type: "printer", paper: 2 } });
    save(computer, "a.txt", `${"line\n".repeat(21)}last\n`);
    start(computer, "edit a.txt");
    await choose(computer, "Print");
    await computer.advance({ seconds: 1 });
    expect(rows(computer)[18]).toContain("Printed 2 Pages");
    const [{ model }] = computer.site.devices(Printer);
    expect([model.tray[1].title, model.tray[1].text.trim()]).toEqual(["a.txt (page 2)", "last"]);
    await choose(computer, "Print");
    await computer.advance({ seconds: 1 });
    expect(rows(computer)[18]).toContain("out of paper");
  });

  test("dj plays a music disc, and speaker plays a sound", async () => {
    const disk = join(temporaryFolder({ "Night Drive.dfpwm": "" }), "Night Drive.dfpwm");
    const computer = await boot({ left: { type: "drive", disk }, top: { type: "speaker" } });
    expect(await shell(computer, "dj")).toMatch(/^Playing Night Drive/);
    expect(await shell(computer, "speaker sound entity.cat.purr 2")).toContain('on speaker "top"');
    expect(await shell(computer, "speaker sound a 9")).toContain("Volume must be a number between 0 and 3");
  });

  test("speaker resamples a WAV file, and names a format that it cannot play", async () => {
    const computer = await boot({ left: { type: "speaker" } });
    const heard = [];
    computer.site.devices(Speaker)[0].model.listeners.add((sound) => heard.push(...(sound.samples ?? [])));
    await computer.run(`
      local file = fs.open("a.wav", "wb")
      file.write(string.pack("<c4I4c8I4I2I2I4I4I2I2c4I4i2i2", "RIFF", 40, "WAVEfmt ", 16, 1, 1, 24000, 48000, 2, 16,
        "data", 4, 25600, -512))
      file.close()`);
    await shell(computer, "speaker play a.wav");
    await computer.advance({ seconds: 1 });
    expect(heard).toEqual([100, 100, -2, -2]);
    save(computer, "a.ogg", "OggS");
    expect(await shell(computer, "speaker play a.ogg")).toContain("Ogg files cannot be played");
  });

  test("exec runs commands, and a pocket computer changes its upgrade", async () => {
    const { site, computers } = await bootTestSite({ engine, computers: [{ kind: "command" }, { kind: "pocket" }] });
    expect(await shell(computers[0], "commands")).toContain("setblock");
    expect(await shell(computers[0], "exec setblock 5 70 5 stone")).toMatch(/^Success\n/);
    expect(site.world.blockAt([5, 70, 5])).toBe("minecraft:stone");
    expect(await shell(computers[1], "equip")).toBe("Item equipped\n");
    expect(await shell(computers[1], "unequip")).toBe("Item unequipped\n");
  });

  test("four gps hosts locate a computer", async () => {
    const hosts = [wireless(0, 70, 0), wireless(9, 70, 0), wireless(0, 70, 9), wireless(0, 79, 0)];
    const { computers } = await bootTestSite({ engine, computers: [...hosts, wireless(3, 64, -4)] });
    for (const [index, { position }] of hosts.entries()) start(computers[index], `gps host ${position.join(" ")}`);
    await computers[0].settle();
    expect(await shell(computers[4], "gps locate")).toMatch(/Position is 3, ?64, ?-4/);
    expect(computers[0].screen()).toContain("1 GPS requests served");
  });

  test("people chat through a repeater, and notice when one of them vanishes", async () => {
    const specs = [wireless(0, 64, 0), wireless(50, 64, 0), wireless(100, 64, 0), wireless(5, 64, 0)];
    const [host, repeater, ada, bob] = (await bootTestSite({ engine, computers: specs })).computers;
    start(repeater, "repeat");
    start(host, "chat host lobby");
    await host.advance({ seconds: 3 });
    const adaLeft = start(ada, "chat join lobby ada");
    start(bob, "chat join lobby bob");
    await host.advance({ seconds: 1 });
    await ada.type("hello\n/nick eve\n");
    await bob.type("/users\n");
    expect(bob.screen()).toMatch(/<ada> hello\n\* ada is now known as eve\n\* Connected users: bob eve\n:/);
    expect(host.screen()).toContain("2 users connected.");
    expect(repeater.screen()).toMatch(/\d\d messages repeated/);

    bob.computer.shutdown();
    await host.advance({ seconds: 31 });
    expect(ada.screen()).toContain("* bob has timed out");
    await send(host, "terminate");
    expect(await adaLeft()).toContain("Server timeout.");
  });
});

import { describe, expect, test } from "vitest";
import { Monitor } from "../../apis/devices/monitor.js";
import { screenText } from "../../src/computer/terminal/index.js";
import { Restartable } from "./support.js";

const alone = (source, spec) => new Restartable({ programs: [source], project: { computers: [{ id: 0, ...spec }] } });

const LOG_EVENTS = `while true do local name, first = os.pullEvent() print(name, first) end`;

describe("after hibernation", () => {
  test("rednet, a cable and redstone work as before, and nothing is announced again", async () => {
    const peripherals = { top: { type: "modem" }, back: { type: "wired_modem" } };
    const running = new Restartable({
      programs: [
        `rednet.open("top") rs.setAnalogOutput("left", 9) peripheral.call("screen", "write", "shared")
        os.pullEvent("go") rednet.send(1, "hello") print(rs.getAnalogOutput("left"), #peripheral.getNames())`,
        `rednet.open("top") os.pullEvent("go") print(rs.getAnalogInput("right")) ${LOG_EVENTS}`,
      ],
      project: {
        computers: [0, 1].map((id) => ({ id, peripherals })),
        cables: { main: { screen: { type: "monitor" }, floppy: { type: "drive", disk: 1 } } },
        wires: [
          [
            { computer: 0, side: "left" },
            { computer: 1, side: "right" },
          ],
        ],
      },
    });
    await running.scheduler.idle();
    running.site.find(1).computer.queueEvent("go");
    await running.resume();
    expect(running.output).toBe("9\n");
    expect(screenText(running.site.devices(Monitor)[0].model.terminal)).toContain("shared");
    expect(await running.send("go")).toBe("9\t5\nmodem_message\ttop\nrednet_message\t0\n");
  });

  test("what a program attached is still there, with its state and its handles", async () => {
    const running = alone(
      `
      periphemu.create("top", "monitor") periphemu.create("left", "drive") periphemu.create("right", "drive")
      local monitor, printer = peripheral.wrap("top"), peripheral.wrap("back")
      monitor.setTextScale(2) monitor.write("abc")
      printer.newPage() printer.write("page")
      peripheral.call("right", "insertDisk", 3) peripheral.call("left", "insertDisk", 4)
      local file = fs.open("disk/note", "w") file.write("before ")
      os.pullEvent("go")
      file.write("after") file.close()
      print(monitor.getTextScale(), (monitor.getCursorPos()), (printer.getCursorPos()), printer.getInkLevel())
      print(disk.getMountPath("right"), disk.getID("left"), fs.list("disk2")[1], fs.open("disk/note", "r").readAll())`,
      { peripherals: { back: { type: "printer" } } },
    );
    await running.resume();
    expect(await running.send("go")).toBe("2\t4\t5\t63\ndisk\t4\tnil\tbefore after\n");
  });

  test("a peripheral that has been added or replaced brings its usual events", async () => {
    const running = alone(LOG_EVENTS, { peripherals: { top: { type: "speaker" } } });
    const peripherals = { top: { type: "modem" }, left: { type: "monitor" } };
    await running.resume({ project: { computers: [{ id: 0, peripherals }] } });
    expect(running.output).toBe("peripheral_detach\ttop\nperipheral\ttop\nperipheral\tleft\n");
  });

  test("a turtle finishes each move once, and a chest's answer arrives", async () => {
    const chest = { type: "chest", items: [{ name: "coal", count: 5 }] };
    const running = alone(
      `print(peripheral.call("top", "list")[1].count)
      for _ = 1, 3 do assert(turtle.forward()) end
      print(turtle.getFuelLevel(), peripheral.isPresent("top"))`,
      { kind: "turtle", fuel: 10, peripherals: { top: chest } },
    );
    for (let step = 0; step < 12; step++) {
      await running.resume();
      await running.driver.advance({ seconds: 0.13 });
    }
    expect(running.output).toBe("5\n7\tfalse\n");
    expect(running.site.stations[0].position[2]).toBe(-3);
  });

  test("a call to a peripheral that has gone meanwhile still gets its answer", async () => {
    const running = alone(`periphemu.create("top", "chest") print(peripheral.call("top", "size"))`);
    await running.scheduler.idle();
    running.site.stations[0].detach("top");
    await running.resume();
    expect(running.output).toBe("27\n");
  });

  test("a command computer that was waiting for a list of blocks gets it", async () => {
    const running = alone(`print(#commands.getBlockInfos(0, 0, 0, 7, 7, 7))`, { kind: "command" });
    await running.resume();
    await running.driver.advance({ seconds: 0.1 });
    expect(running.output).toBe("512\n");
  });

  test("a speaker that was full asks for more", async () => {
    const running = alone(`peripheral.call("top", "playAudio", { 1, 2, 3 }) ${LOG_EVENTS}`, {
      peripherals: { top: { type: "speaker" } },
    });
    await running.resume();
    expect(running.output).toBe("speaker_audio_empty\ttop\n");
  });
});

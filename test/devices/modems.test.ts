import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootStation, bootTestSite } from "../support/site.js";

const at = (position, type = "modem", more = {}) => ({ position, peripherals: { back: { type, ...more } } });

const LISTEN = `
  peripheral.call("back", "open", 5)
  local timer = os.startTimer(1)
  while true do
    local event = table.pack(os.pullEvent())
    if event[1] == "modem_message" then return table.unpack(event, 2, event.n) end
    if event[2] == timer then return "silence" end
  end`;

describe.each(ENGINES)("modems on %s", (engine) => {
  async function exchange(from, to, message = '"hi"', listen = LISTEN) {
    const { computers } = await bootTestSite({ engine, computers: [from, to] });
    const heard = computers[1].run(listen);
    await computers[1].settle();
    computers[0].run(`peripheral.call("back", "transmit", 5, 6, ${message})`);
    return await heard;
  }

  test("a message carries its channels and the distance", async () => {
    expect(await exchange(at([0, 64, 0]), at([3, 64, 4]))).toEqual(["back", 5, 6, "hi", 5]);
  });

  test.each([
    ["at 64 blocks", at([0, 64, 0]), at([64, 64, 0]), "back"],
    ["not at 65", at([0, 64, 0]), at([65, 64, 0]), "silence"],
    ["farther when one modem is high up", at([0, 64, 0]), at([200, 319, 0]), "back"],
    ["anywhere when one is an ender modem", at([0, 64, 0]), at([1e6, 64, 0], "ender_modem"), "back"],
    ["not on another network", at([0, 64, 0]), at([5, 64, 0], "modem", { network: 1 }), "silence"],
    ["along a cable of any length", at([0, 64, 0], "wired_modem"), at([500, 64, 0], "wired_modem"), "back"],
    ["not between cable and air", at([0, 64, 0], "wired_modem"), at([5, 64, 0]), "silence"],
  ])("it is heard %s", async (_, from, to, expected) => {
    expect((await exchange(from, to))[0]).toBe(expected);
  });

  test("a message is a copy that keeps cycles and bytes, and drops functions", async () => {
    const message = `(function() local t = { bytes = "\\0\\255", f = print, n = 0.1 } t.self = t return t end)()`;
    const listen = `
      peripheral.call("back", "open", 5)
      local t = select(5, os.pullEvent("modem_message"))
      return t.self == t, t.bytes, t.f, t.n`;
    expect(await exchange(at(), at(), message, listen)).toEqual([true, "\0\xff", undefined, 0.1]);
  });

  test("a bridge's packet from another world reaches only an ender modem, without a distance", async () => {
    const { site, computers } = await bootTestSite({ engine, computers: [at(), at(undefined, "ender_modem")] });
    const [plain, ender] = computers.map((computer) => computer.run(LISTEN));
    await computers[0].settle();
    site.medium.transmit({ network: "wireless/0", channel: 5, replyChannel: 6, message: "far", range: 64 }, {});
    expect([await plain, await ender]).toEqual([["silence"], ["back", 5, 6, "far", undefined]]);
  });

  test("limits and bad channels are refused, and a reboot closes every channel", async () => {
    const computer = await bootStation(at(), { engine, settings: { modemMessageSize: 1000 } });
    const modem = 'local modem = peripheral.wrap("back") ';
    await expect(computer.run(`${modem} modem.open(65536)`)).rejects.toThrow("Expected number in range 0-65535");
    await expect(computer.run(`${modem} modem.transmit(1, 1, { ("x"):rep(1000) })`)).rejects.toThrow(
      "Message is too large",
    );
    expect(computer.advice).toContain("modemMessageSize");
    await expect(computer.run(`${modem} for i = 1, 129 do modem.open(i) end`)).rejects.toThrow(
      "Too many open channels",
    );
    expect(await computer.run(`${modem} return modem.isOpen(128)`)).toEqual([true]);
    computer.computer.reboot();
    await computer.settle();
    expect(await computer.run(`${modem} return modem.isOpen(128)`)).toEqual([false]);
  });

  test("a wired modem gives its computer the cable's peripherals and computers", async () => {
    const wired = { peripherals: { back: { type: "wired_modem" } } };
    const project = { computers: [wired, wired], cables: { main: { monitor_0: { type: "monitor" } } } };
    const { site, computers } = await bootTestSite({ engine, project });
    const names = await computers[0].run(`
      local names = peripheral.getNames()
      table.sort(names)
      peripheral.find("monitor").write("hello")
      return names, peripheral.call("back", "getNameLocal"), peripheral.call("computer_1", "getID")`);
    expect(names).toEqual([["back", "computer_1", "monitor_0"], "computer_0", 1]);
    expect(site.stations[1].monitors[0].monitor.terminal.line(0)).toMatch(/^hello /);

    const lost = computers[0].run(`return os.pullEvent("peripheral_detach")`);
    await computers[0].settle();
    site.remove(site.stations[1]);
    expect(await lost).toEqual(["peripheral_detach", "computer_1"]);
    await expect(computers[0].run(`peripheral.call("back", "callRemote", "computer_1", "getID")`)).rejects.toThrow(
      "No peripheral: computer_1",
    );
  });
});

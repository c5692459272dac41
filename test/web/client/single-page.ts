/** The page that `moonrack html` writes. */
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import { serve } from "../../package/support.js";
import { temporaryFolder } from "../../support/cli.js";
import { poll, press, read, shows } from "../../support/page.js";
import { atPrompt, enter, panel, placeOf, screenOf, see, writePage } from "../pages.js";

const saved = (page) => shows(page, "Saved in this browser");

export function singlePageTests(browser) {
  test("a program carries on after a reload, and a new version keeps the visitor's files", async () => {
    const counter = `local total = 0
        while true do total = total + read() io.open("mine", "w"):write(total):close() print("total " .. total) end`;
    const cwd = temporaryFolder({ "game/startup.lua": counter });
    const page = await browser.open((await writePage(cwd)).url);
    await see(page, "CraftOS");
    await enter(page, "40");
    await see(page, "total 40");
    await saved(page);
    await page.reload();
    await see(page, "total 40");
    await enter(page, "2");
    await see(page, "total 42");
    await saved(page);

    writeFileSync(join(cwd, "game/startup.lua"), 'print("best", fs.exists("mine") and io.open("mine"):read())');
    await writePage(cwd);
    await page.reload();
    await see(page, "best 42");
    await press(page, "Reset");
    await Promise.all([page.waitForNavigation(), press(page, "Start again")]);
    await see(page, "best false");
  });

  test("a project's computers share a network, a monitor, a speaker and the web", async () => {
    const web = await serve({ "/tune": "24" }, { "access-control-allow-origin": "*" });
    const refused = await serve({});
    const echo = new WebSocketServer({ host: "127.0.0.1", port: 0 });
    echo.on("connection", (socket) => socket.on("message", (bytes) => socket.send(bytes)));
    onTestFinished(() => echo.close());
    await once(echo, "listening");
    const echoHost = `127.0.0.1:${echo.address().port}`;
    const computers = [
      { folder: "desk", peripherals: { top: { type: "monitor" }, back: { type: "modem" } } },
      { folder: "band", position: [2, 64, 0], peripherals: { top: { type: "speaker" }, back: { type: "modem" } } },
    ];
    const cwd = temporaryFolder({
      "game/moonrack.json": JSON.stringify({ computers }),
      "game/desk/startup.lua": `rednet.open("back") peripheral.call("top", "write", "touch me")
          os.pullEvent("monitor_touch")
          print(select(2, http.get("${refused}")))
          local socket = http.websocket("ws://${echoHost}")
          socket.send(http.get("${web}tune").readAll())
          rednet.broadcast((socket.receive()))`,
      "game/band/startup.lua": `rednet.open("back")
          peripheral.call("top", "playNote", "harp", 1, tonumber((select(2, rednet.receive()))))`,
    });
    const page = await browser.open((await writePage(cwd, "--set", `httpAllow=${new URL(web).host},${echoHost}`)).url);
    await page.evaluate(() => {
      window.played = [];
      OscillatorNode.prototype.stop = function () {
        played.push(this.frequency.value);
      };
      OscillatorNode.prototype.start = () => {};
    });
    await poll(() => read(page, panel("Monitor"))).toContain("touch me");
    await page.mouse.click(...(await placeOf(page, `${panel("Monitor")} canvas`, 1, 1)));
    await poll(() => page.evaluate(() => played)).toEqual([740]);
    await atPrompt(page);
    expect(await screenOf(page)).toContain("Domain not permitted");
  });
}

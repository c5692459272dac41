/** The terminal, its input, and the panels beside it. */
import { expect, test } from "vitest";
import { KEYS } from "../../../src/computer/terminal/index.js";
import { chord, findButton, poll, press, read, shows } from "../../support/page.js";
import {
  atPrompt,
  enter,
  manage,
  openComputer,
  overflowOf,
  PHONE,
  panel,
  placeOf,
  screenOf,
  see,
  writeProgram,
} from "../pages.js";

/** Appends each event of the user's to a file. */
const RECORDER = `
  print("recording")
  while true do
    local event = { os.pullEventRaw() }
    for index, value in ipairs(event) do event[index] = tostring(value) end
    local file = fs.open("events", "a")
    file.writeLine(table.concat(event, " "))
    file.close()
  end`;

/** `expectEvents` checks all that has arrived since it was last called. */
async function openRecorder(browser, options = {}) {
  const opened = await openComputer(browser, { ...options, files: { "record.lua": RECORDER, events: "" } });
  await enter(opened.page, "record");
  await see(opened.page, "recording");
  await poll(() => opened.readFile("events")).toMatch(/^key_up \d+\n$/);
  let seen = 1;
  const expectEvents = async (...events) => {
    await poll(async () => (await opened.readFile("events")).split("\n").slice(seen, -1)).toEqual(events);
    seen += events.length;
  };
  return { ...opened, expectEvents };
}

const tapped = (key, ...between) => [`key ${key} false`, ...between, `key_up ${key}`];

export function terminalTests(browser) {
  test("pixels are drawn and clicked, and the page names a limit that Lua is not told", async () => {
    const program = `
      term.setGraphicsMode(2) term.setPaletteColour(99, 0x123456) term.drawPixels(0, 0, 99, 306, 171)
      local _, _, x, y = os.pullEvent("mouse_click")
      term.setGraphicsMode(0)
      print(x > 290, y > 160, select(2, fs.open(("long/"):rep(300), "w")))`;
    const { page } = await openComputer(browser, { files: { "draw.lua": program } });
    await enter(page, "draw");
    const canvas = ".console canvas";
    const middle = (element) => [...element.getContext("2d").getImageData(150, 80, 1, 1).data];
    await poll(() => page.$eval(canvas, middle)).toEqual([0x12, 0x34, 0x56, 255]);
    await page.mouse.click(...(await placeOf(page, canvas, 51, 19)));
    await shows(page, "Path too long (limit: pathLength)");
    await poll(() => screenOf(page)).toMatch(/^true true Path too long$/m);
  });

  test("programs get keys, lone modifiers, accents, pastes and the mouse", async () => {
    const { page, expectEvents } = await openRecorder(browser);
    await chord(page, "Shift", "KeyA");
    await expectEvents(...tapped(KEYS.leftShift, ...tapped(KEYS.a, "char A")));
    for (const key of ["ControlRight", "Tab", "F5", "ArrowUp"]) await page.keyboard.press(key);
    await expectEvents(...[KEYS.rightCtrl, KEYS.tab, KEYS.f5, KEYS.up].flatMap((key) => tapped(key)));
    await page.keyboard.sendCharacter("é");
    await expectEvents("char \xe9");
    await page.evaluate(() => {
      const source = Object.assign(document.createElement("textarea"), { value: "one line\nand another" });
      document.body.appendChild(source).select();
      source.focus();
    });
    await chord(page, "Control", "c");
    await page.focus(".keyboard");
    await chord(page, "Control", "v");
    await expectEvents(...tapped(KEYS.leftCtrl, "paste one line"));

    const canvas = ".console canvas";
    await page.mouse.move(...(await placeOf(page, canvas, 1, 1)));
    await page.mouse.down({ button: "right" });
    await page.mouse.move(...(await placeOf(page, canvas, 51, 19)));
    await page.mouse.up({ button: "right" });
    await page.mouse.wheel({ deltaY: 120 });
    await expectEvents("mouse_click 2 1 1", "mouse_drag 2 51 19", "mouse_up 2 51 19", "mouse_scroll 1 51 19");

    await page.keyboard.down("Control");
    await page.keyboard.down("c");
    await expectEvents(`key ${KEYS.leftCtrl} false`, `key ${KEYS.c} false`, "terminate");
    await page.$eval(".keyboard", (input) => input.blur());
    await expectEvents(`key_up ${KEYS.leftCtrl}`, `key_up ${KEYS.c}`);
    for (const key of ["c", "Control"]) await page.keyboard.up(key);
    await press(page, "Terminate");
    await expectEvents("terminate");
  });

  test("a phone can touch the screen, compose words and hold Ctrl", async () => {
    const { page, expectEvents } = await openRecorder(browser, { device: PHONE });
    await page.touchscreen.tap(...(await placeOf(page, ".console canvas", 40, 7)));
    await expectEvents("mouse_click 1 40 7", "mouse_up 1 40 7");

    expect(await read(page, ".console canvas", "clientWidth")).toBe(PHONE.viewport.width);
    expect(await overflowOf(page)).toEqual([]);

    // Only Chromium can be made to compose.
    if (browser.name !== "chromium") return;
    const input = await page.createCDPSession();
    for (const text of ["h", "ha", "h"]) {
      await input.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
    }
    await input.send("Input.insertText", { text: "hi" });
    await expectEvents(
      ...tapped(KEYS.h, "char h"),
      ...tapped(KEYS.a, "char a"),
      ...tapped(KEYS.backspace),
      ...tapped(KEYS.i, "char i"),
    );

    for (const name of ["Ctrl", "←"]) await page.touchscreen.tap(...(await findButton(page, name)));
    await expectEvents(...tapped(KEYS.leftCtrl, ...tapped(KEYS.left)));
  });

  test("every character has a picture of its own, on whole device pixels at an odd ratio", async () => {
    const chart = `term.setPaletteColour(colours.white, 0xff8000) term.clear()
      for code = 0, 255 do term.setCursorPos(code % 32 + 1, math.floor(code / 32) + 1) term.write(string.char(code)) end
      os.pullEvent("never")`;
    const { page } = await openComputer(browser, {
      files: { "chart.lua": chart },
      device: { viewport: { deviceScaleFactor: 1.25 } },
    });
    await enter(page, "chart");
    await see(page, "þÿ");
    const { glyphs, scale } = await page.$eval(".console canvas", (canvas) => ({
      scale: (canvas.getBoundingClientRect().width * devicePixelRatio) / canvas.width,
      glyphs: Array.from({ length: 256 }, (_, code) => {
        const { data } = canvas.getContext("2d").getImageData(2 + (code % 32) * 6, 2 + (code >> 5) * 9, 6, 9);
        return Array.from(new Uint32Array(data.buffer), (pixel) => (pixel === 0xff0080ff ? "#" : ".")).join("");
      }),
    }));
    const repeats = glyphs.flatMap((glyph, code) => (glyphs.indexOf(glyph) < code ? [code] : []));
    // These are the blanks, and the pilcrow and the section sign, which the set has twice.
    expect(repeats).toEqual([9, 10, 13, 32, 128, 160, 167, 182]);
    expect(glyphs[129]).toBe("###...".repeat(3) + "......".repeat(6));
    expect(scale).toBeGreaterThan(1);
    expect(scale).toBeCloseTo(Math.round(scale), 2);
  });

  test("a turtle's page has its map, monitors to touch, sound, graphs and power", async () => {
    const program = `
      local monitor, speaker = peripheral.find("monitor"), peripheral.find("speaker")
      monitor.write("touch me")
      local _, _, x, y = os.pullEvent("monitor_touch")
      print("touched", x, y)
      speaker.playNote("harp", 1, 24)
      speaker.playAudio({ -128, 64 })`;
    const { page } = await openComputer(browser, { spec: { kind: "turtle" }, files: { "play.lua": program } });
    await page.evaluate(() => {
      window.played = [];
      const { stop } = AudioScheduledSourceNode.prototype;
      AudioScheduledSourceNode.prototype.stop = function (time) {
        if (time) played.push(this.frequency?.value ?? [...this.buffer.getChannelData(0)]);
        stop.call(this, time);
      };
    });
    await poll(() => read(page, panel("Map"))).toContain("fuel");
    await manage(page, "Attach a speaker");
    await manage(page, "Attach a monitor");
    await press(page, "Attach");
    await page.waitForSelector(panel("Monitor"));
    await enter(page, "play");
    await poll(() => read(page, panel("Monitor"))).toContain("touch me");
    await page.mouse.click(...(await placeOf(page, `${panel("Monitor")} canvas`, 7, 3)));
    await see(page, "touched 7 3");
    await poll(() => page.evaluate(() => played)).toEqual([740, [-1, 0.5]]);
    await poll(() => read(page, panel("Memory"))).toMatch(/[1-9][\d.]* [KM]iB of \d+ MiB/);

    await press(page, "Shut down");
    await press(page, "Turn on");
    await poll(() => screenOf(page)).not.toContain("touched");
    await atPrompt(page);
  });

  test("the memory graph says when a computer is asleep, and a key wakes it", async () => {
    const { page } = await openComputer(browser, { settings: { sleepAfter: 0.1 } });
    const memory = () => read(page, panel("Memory"));
    await poll(memory).toContain("asleep");
    await enter(page, "lua");
    await enter(page, "while true do sleep(0) end");
    await poll(memory).toMatch(/[1-9][\d.]* [KM]iB of \d+ MiB/);
  });

  test("Run never types into what is there, Terminate stops a busy loop, and Ctrl+S saves in edit", async () => {
    const files = { "spin.lua": 'print("spinning") while true do end' };
    const { page, readFile } = await openComputer(browser, { files });
    await page.keyboard.type("rm ");
    await writeProgram(page, "моя игра.lua", 'print("ran " .. 1)');
    await press(page, "Run");
    await see(page, "ran 1");

    const showTab = async (x) => page.mouse.click(...(await placeOf(page, ".console canvas", x, 1)));
    await enter(page, "fg edit notes");
    await see(page, "Ctrl");
    await enter(page, "kept");
    await press(page, "Run");
    await press(page, "Cancel");
    await showTab(2);
    await enter(page, "spin");
    await see(page, "spinning");
    await press(page, "Terminate");
    await poll(() => screenOf(page)).toMatch(/Terminated.*^>$/ms);
    // At the prompt there is nothing to stop.
    await press(page, "Terminate");
    await enter(page, "spin");
    await press(page, "Run");
    await press(page, "Terminate and run");
    await poll(() => screenOf(page)).toMatch(/Terminated.*Terminated.*ran 1/s);

    await showTab(10);
    await see(page, "kept");
    await chord(page, "Control", "s");
    await poll(() => readFile("notes.lua").catch(String)).toMatch(/^kept\n/);
  });
}

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { drawPixels, fitPixels, pixelAt } from "../../src/apps/tui/pixels.js";
import { Grid } from "../../src/apps/tui/raw/index.js";
import { InputDecoder } from "../../src/apps/tui/raw/input.js";
import { paint } from "../../src/apps/tui/raw/paint.js";
import { applyScreen, ScreenFeed } from "../../src/site/screen-feed.js";
import { Restartable } from "../hibernation/support.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { bootTestComputer } from "../support/computer.js";

/** Red above and blue below, in colours that only mode 2 has. */
const FLAG = `
  term.setGraphicsMode(2)
  term.setPaletteColour(100, 1, 0, 0) term.setPaletteColour(200, 0, 0, 1)
  term.drawPixels(0, 0, 100, 306, 86) term.drawPixels(0, 86, 200, 306, 85)`;

async function showFlag() {
  const computer = await bootTestComputer();
  await computer.run(FLAG);
  return { computer, terminal: computer.computer.terminal };
}

describe("a screen in a graphics mode", () => {
  test("is sent as the rows that changed, and not while it is frozen", async () => {
    const { computer, terminal } = await showFlag();
    const feed = new ScreenFeed(0, "terminal", terminal, () => {});
    const mirror = applyScreen(undefined, feed.take());
    expect([mirror.graphicsMode, mirror.palette.rgb(200)]).toEqual([2, 0x0000ff]);
    expect(Buffer.compare(mirror.pixels.bytes, terminal.pixels.bytes)).toBe(0);

    await computer.run(`term.setFrozen(true) term.setPixel(5, 20, 7)`);
    expect(feed.take()).toBeUndefined();
    await computer.run(`term.setFrozen(false)`);
    const update = feed.take();
    expect(update.graphics.rows.map(([row]) => row)).toEqual([2]);
    expect(applyScreen(mirror, update).pixels.bytes[20 * 306 + 5]).toBe(7);

    await computer.run(`term.setGraphicsMode(false)`);
    expect(applyScreen(mirror, feed.take()).graphicsMode).toBe(0);
  });

  test("hibernates, on a computer and on a monitor", async () => {
    const program = `
      local monitor = peripheral.wrap("top")
      ${FLAG}
      monitor.setGraphicsMode(1) monitor.setPixel(3, 4, colours.lime)
      os.pullEvent("go")
      print(term.getGraphicsMode(), term.getPixel(0, 170), (term.getPaletteColour(100)), monitor.getPixel(3, 4))`;
    const project = { computers: [{ id: 0, peripherals: { top: { type: "monitor" } } }] };
    const running = new Restartable({ programs: [program], project });
    await running.resume();
    expect(await running.send("go")).toBe("2\t200\t1\t32\n");
  });

  test("is drawn in half blocks, in its own shape", async () => {
    const { terminal } = await showFlag();
    const grid = new Grid(60, 10);
    const area = fitPixels(terminal.pixels, { x: 0, y: 0, width: 60, height: 10 });
    expect(area).toEqual({ x: 12, y: 0, width: 36, height: 10 });
    drawPixels(grid, area, terminal, terminal.pixels);
    expect([grid.foregrounds[12], grid.backgrounds[9 * 60 + 12]]).toEqual([0xff0000, 0x0000ff]);
    expect(paint(undefined, grid, "true")).toContain("▀".repeat(36));
    expect(pixelAt(terminal.pixels, area, { x: 35, y: 9 })).toEqual({ x: 301, y: 162 });
  });

  test("is an image in a terminal that answers kitty's query, sent once and deleted after", async () => {
    const decoder = new InputDecoder();
    expect(decoder.decode(Buffer.from("\x1b_Gi=1;OK\x1b\\"))).toEqual([]);
    expect(decoder.showsImages).toBe(true);

    const { terminal } = await showFlag();
    const [first, same, blank] = [0, 1, 2].map(() => Object.assign(new Grid(51, 19), { images: [] }));
    const area = { x: 0, y: 2, width: 51, height: 14 };
    for (const grid of [first, same]) drawPixels(grid, area, terminal, terminal.pixels);
    const [keys, data] = paint(undefined, first, "true").split("_G")[1].split(";");
    expect(keys).toContain("f=24,o=z,s=306,v=171,c=51,r=14");
    const rgb = inflateSync(Buffer.from(data.slice(0, data.indexOf("\x1b")), "base64"));
    expect([rgb.length, ...rgb.subarray(0, 3), ...rgb.subarray(-3)]).toEqual([306 * 171 * 3, 255, 0, 0, 0, 0, 255]);
    expect(paint(first, same, "true")).toBe("");
    expect(paint(same, blank, "true")).toContain("a=d,d=I,i=1");
  });
});

describe("run --screenshot", () => {
  /** Answers the picture's size, and the colour at a fraction of the way across and down it. */
  async function screenshot(program, ...options) {
    const cwd = temporaryFolder({ "main.lua": program });
    const outcome = await moonrack(["run", "--screenshot", "shot.png", ...options, "main.lua"], { cwd });
    expect(outcome).toMatchObject({ status: 0, stderr: "" });
    const { width, height, data } = decode(readFileSync(join(cwd, "shot.png")));
    const at = (across, down) =>
      data.subarray(4 * (Math.floor(down * height) * width + Math.floor(across * width))).slice(0, 3);
    return { width, height, at };
  }

  test("saves pixels", async () => {
    const { at } = await screenshot(FLAG);
    expect([...at(0.5, 0.25), ...at(0.5, 0.75)]).toEqual([255, 0, 0, 0, 0, 255]);
  });

  test("saves a monitor's text", async () => {
    const program = `
      periphemu.create("top", "monitor", 4, 4)
      local monitor = peripheral.wrap("top")
      monitor.setBackgroundColour(colours.orange) monitor.write("    ")`;
    const { width, height, at } = await screenshot(program, "--monitor", "top");
    expect(width).toBeLessThan(height);
    expect([...at(0.5, 0.15), ...at(0.5, 0.75)]).toEqual([0xf2, 0xb2, 0x33, 0x11, 0x11, 0x11]);
  });
});

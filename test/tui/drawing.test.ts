import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arrange } from "../../src/apps/tui/layout.js";
import { colourSequence, detectColourDepth } from "../../src/apps/tui/raw/colour.js";
import { Grid } from "../../src/apps/tui/raw/index.js";
import { paint } from "../../src/apps/tui/raw/paint.js";
import { GLYPHS } from "../../src/computer/terminal/index.js";

function gridOf(...lines) {
  const grid = new Grid(300, lines.length);
  for (const [y, line] of lines.entries()) grid.write(0, y, line, 0xf0f0f0, 0x111111);
  return grid;
}

describe("drawing", () => {
  test("only what changed is sent", () => {
    const before = gridOf("first", "second", "third");
    expect(paint(before, gridOf("first", "second", "third"), "true")).toBe("");
    const output = paint(before, gridOf("first", "seCoNd", "third"), "true");
    expect(output).toContain("\x1b[2;3H");
    expect(stripVTControlCharacters(output)).toBe("CoN");
  });

  test("all of ComputerCraft's characters can be shown", () => {
    const all = [...GLYPHS].join("");
    expect(stripVTControlCharacters(paint(undefined, gridOf(all), "true"))).toBe(all);
  });

  test("controls, and characters that are not one column wide, are replaced", () => {
    const output = paint(undefined, gridOf("a\x1b\x07\x9b\u202e漢😀b"), "16");
    expect(output).toContain(`a${"\ufffd".repeat(6)}b`);
  });

  test.each([
    [{ TERM: "tmux-256color", COLORTERM: "truecolor", TMUX: "yes" }, "true"],
    [{ TERM: "xterm-kitty" }, "true"],
    [{ TERM: "screen-256color" }, "256"],
    [{ TERM: "linux" }, "16"],
    [{ TERM: "linux", FORCE_COLOR: "3" }, "true"],
  ])("%j has %s colours", (environment, depth) => {
    expect(detectColourDepth(environment)).toBe(depth);
  });

  test("with 16 colours a green is green, and text stays visible on a similar colour", () => {
    expect(colourSequence(0x57a64e, 0x111111, "16")).toBe("\x1b[32;40m");
    expect(colourSequence(0x202020, 0x111111, "16")).toBe("\x1b[90;40m");
  });

  test("panes stay inside the window, never overlap, and include the chosen one", () => {
    const size = fc.record({ width: fc.integer({ min: 3, max: 120 }), height: fc.integer({ min: 3, max: 50 }) });
    const tiles = fc.array(fc.record({ size, stretches: fc.boolean() }), { minLength: 1 });
    const property = fc.property(tiles, size, fc.nat(), (tiles, window, pick) => {
      const chosen = tiles[pick % tiles.length];
      const places = arrange([tiles.slice(0, 2), tiles.slice(2)], chosen, { x: 0, y: 0, ...window });
      expect(places.has(chosen)).toBe(true);
      const earlier = [];
      for (const { x, y, width, height } of places.values()) {
        const [right, bottom] = [x + width, y + height];
        expect(x >= 0 && y >= 0 && right <= window.width && bottom <= window.height).toBe(true);
        expect(earlier.filter((b) => x < b.right && b.x < right && y < b.bottom && b.y < bottom)).toEqual([]);
        earlier.push({ x, y, right, bottom });
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

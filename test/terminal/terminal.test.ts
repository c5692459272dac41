import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  fromUnicode,
  GLYPHS,
  KEYS,
  keyForCharacter,
  PrintableStream,
  printable,
  screenText,
  Terminal,
  toUnicode,
} from "../../src/computer/terminal/index.js";

const seeded = { seed: 1, numRuns: 500 };
const bytesOf = (text) => Buffer.from(text).toString("latin1");
const anyBytes = fc
  .array(
    fc.oneof(
      fc.nat(255).map((code) => String.fromCharCode(code)),
      fc.constantFrom("é", "\u009b", "月", "🌙", "\r\n").map(bytesOf),
    ),
  )
  .map((parts) => parts.join(""));

function terminalWith(...rows) {
  const terminal = new Terminal(4, rows.length, true);
  rows.forEach((text, row) => {
    terminal.setCursor(0, row);
    terminal.write(text);
  });
  return terminal;
}

describe("a terminal", () => {
  test("clips text at every edge, and still moves the cursor", () => {
    const terminal = new Terminal(4, 2, true);
    for (const [x, y] of [
      [-2, 0],
      [2, 1],
      [0, 2],
      [0, -1],
      [9, 0],
    ]) {
      terminal.setCursor(x, y);
      terminal.write("abcde");
      expect(terminal.cursorX).toBe(x + 5);
    }
    expect(screenText(terminal)).toBe("cde\n  ab");
  });

  test("shows a bad blit digit as white on black", () => {
    const terminal = new Terminal(3, 1, true);
    terminal.blit("abc", "1E?", "2b?");
    expect([...terminal.colours]).toEqual([0x21, 0xbe, 0xf0]);
  });

  test.each([
    [1, "b\nc"],
    [-1, "\na\nb"],
    [0, "a\nb\nc"],
    [2 ** 40, ""],
    [-4, ""],
  ])("scrolls by %d", (rows, shown) => {
    const terminal = terminalWith("a", "b", "c");
    terminal.scroll(rows);
    expect(screenText(terminal)).toBe(shown);
  });

  test("keeps what fits when it is resized", () => {
    const terminal = terminalWith("abcd", "efgh", "ijkl");
    terminal.resize(2, 2);
    terminal.resize(3, 4);
    expect(screenText(terminal)).toBe("ab\nef");
  });

  test("draws in grey if it is basic", () => {
    expect(new Terminal(1, 1, true).palette.rgb(14)).toBe(0xcc4c4c);
    expect(new Terminal(1, 1, false).palette.rgb(14)).toBe(0x777777);
  });

  test("tells each viewer once, and gives each the rows that it has not drawn", () => {
    const terminal = terminalWith("", "", "");
    let calls = 0;
    const [quick, slow] = [terminal.watch(() => calls++), terminal.watch(() => {})];
    expect(quick.takeChanges()).toEqual([0, 1, 2]);
    slow.takeChanges();
    terminal.write("a");
    terminal.write("b");
    expect([calls, quick.takeChanges()]).toEqual([1, [2]]);
    terminal.setCursor(0, 0);
    terminal.clearLine();
    expect([quick.takeChanges(), slow.takeChanges()]).toEqual([[0], [0, 2]]);
    terminal.setPaletteColour(3, [1, 0, 0]);
    terminal.resize(4, 2);
    expect(slow.takeChanges()).toEqual([0, 1]);
    quick.takeChanges();
    quick.close();
    terminal.clear();
    expect(calls).toBe(3);
  });
});

describe("the character set", () => {
  test("has one printable character for each byte", () => {
    expect(GLYPHS.filter((glyph) => /^\P{C}$/u.test(glyph) || /^[\u{1fb00}-\u{1fb3b}]$/u.test(glyph))).toHaveLength(
      256,
    );
  });

  test("draws the 2×3 blocks as sextants", () => {
    expect(toUnicode("\x80\x81\x83\x94\x95\x96\x9f")).toBe(" \u{1fb00}\u{1fb02}\u{1fb13}▌\u{1fb14}\u{1fb1d}");
  });

  test("reads back every picture that it draws", () => {
    for (const glyph of GLYPHS) expect(toUnicode(fromUnicode(glyph))).toBe(glyph);
    expect(fromUnicode("e\u0301 ♥ ¶-月🌙")).toBe("\xe9 \x03 \xb6-??");
  });

  test("finds the key for a character", () => {
    const keys = [..."aZ1!?é \n"].map(keyForCharacter);
    expect(keys).toEqual([KEYS.a, KEYS.z, KEYS.one, KEYS.one, KEYS.slash, undefined, KEYS.space, KEYS.enter]);
  });
});

describe("printable output", () => {
  test("passes UTF-8, and shows other bytes as the computer would", () => {
    expect(printable(`${bytesOf("é月🌙")}\t\xe9\x1b[2J\r\n`)).toBe("é月🌙\té←[2J\n");
  });

  test("never has a control character, and does not depend on how it was split", () => {
    fc.assert(
      fc.property(anyBytes, fc.integer({ min: 1, max: 5 }), (bytes, size) => {
        const stream = new PrintableStream();
        const pieces = bytes.match(new RegExp(`.{1,${size}}`, "gs")) ?? [];
        expect(pieces.map((piece) => stream.push(piece)).join("") + stream.end()).toBe(printable(bytes));
        expect(printable(bytes)).not.toMatch(/(?![\t\n])\p{Cc}|\ufffd/u);
      }),
      seeded,
    );
  });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputDecoder } from "../../src/apps/tui/raw/input.js";

const KITTY = "\x1b[?31u";
const RUNS = { seed: 1, numRuns: 400 };

function decode(bytes, cuts = []) {
  const buffer = Buffer.from(bytes);
  const ends = [0, ...cuts.map((cut) => cut % (buffer.length + 1)).sort((a, b) => a - b), buffer.length];
  const decoder = new InputDecoder();
  const inputs = ends.slice(1).flatMap((end, index) => decoder.decode(buffer.subarray(ends[index], end)));
  return [...inputs, ...decoder.flush()];
}

function describeInput(input) {
  if (input.type !== "key") return Object.values(input).join(" ");
  const chord = [...["ctrl", "alt", "shift"].filter((modifier) => input[modifier]), input.name ?? "?"].join("+");
  return `${input.action} ${chord}${input.text ? ` '${input.text}'` : ""}`;
}

const read = (bytes, cuts) => decode(bytes, cuts).map(describeInput);

const PLAIN = [
  ["a", "tap a 'a'"],
  ["Q", "tap shift+q 'Q'"],
  ["?", "tap shift+slash '?'"],
  [" ", "tap space ' '"],
  ["é", "tap ? 'é'"],
  ["🬀", "tap ? '🬀'"],
  ["\r", "tap enter"],
  ["\t", "tap tab"],
  ["\x7f", "tap backspace"],
  ["\x14", "tap ctrl+t"],
  ["\x00", "tap ctrl+space"],
  ["\x1bx", "tap alt+x"],
  ["\x1b[A", "tap up"],
  ["\x1bOD", "tap left"],
  ["\x1b[1;6C", "tap ctrl+shift+right"],
  ["\x1b[Z", "tap shift+tab"],
  ["\x1bOQ", "tap f2"],
  ["\x1b[[B", "tap f2"],
  ["\x1b[1;2S", "tap shift+f4"],
  ["\x1b[7$", "tap shift+home"],
  ["\x1b[3^", "tap ctrl+delete"],
  ["\x1b[8@", "tap ctrl+shift+end"],
  ["\x1b[23$", "tap shift+f11"],
  ["\x1b[25~", "tap f13"],
  ["\x1b[d", "tap shift+left"],
  ["\x1bOc", "tap ctrl+right"],
  ["\x1bO2P", "tap shift+f1"],
  ["\x1bO1;5S", "tap ctrl+f4"],
  ["\x1b[24~", "tap f12"],
  ["\x1b[3;5~", "tap ctrl+delete"],
  ["\x1b[27;5;13~", "tap ctrl+enter"],
  ["\x1b[<0;300;5M", "mouse press left 299 4"],
  ["\x1b[<34;2;3M", "mouse drag right 1 2"],
  ["\x1b[<1;1;1m", "mouse release middle 0 0"],
  ["\x1b[<65;4;4M", "wheel 1 3 3"],
  ["\x1b[M !#", "mouse press left 0 2"],
  ["\x1b[O", "blur"],
  ["\x1b[200~é\r\x1b[A\x11\x1b[201~", "paste é\r\x1b[A\x11"],
];

describe("terminal input", () => {
  test.each(PLAIN)("%j is %j", (bytes, meaning) => {
    expect(read(bytes)).toEqual([meaning]);
  });

  test.each([
    ["\x1b[57442;5u", "press ctrl+leftCtrl"],
    ["\x1b[57442;1:3u", "release leftCtrl"],
    ["\x1b[97;;97u", "press a 'a'"],
    ["\x1b[97:65;2:2;65u", "repeat shift+a 'A'"],
    ["\x1b[97;65;65u", "press a 'A'"],
    ["\x1b[97;1:3u", "release a"],
    ["\x1b[116;133u", "press ctrl+t"],
    ["\x1b[1094::119;;1094u", "press w 'ц'"],
    ["\x1b[0;;233u", "press ? 'é'"],
    ["\x1b[57400;129;49u", "press numPad1 '1'"],
    ["\x1b[1;1:3A", "release up"],
    ["\x1b[13~", "press f3"],
    ["\x1b[27u", "press escape"],
  ])("under the kitty protocol %j is %j", (bytes, meaning) => {
    expect(read(KITTY + bytes)).toEqual([meaning]);
  });

  test("a terminal with only part of the kitty protocol is not trusted to report releases", () => {
    expect(read("\x1b[?1u\x1b[116;5u")).toEqual(["tap ctrl+t"]);
  });

  test("a lone ESC waits a moment, then is the Escape key", () => {
    const decoder = new InputDecoder();
    expect(decoder.decode(Buffer.from("\x1b"))).toEqual([]);
    expect(decoder.patienceMs).toBeLessThan(100);
    expect(decoder.flush().map(describeInput)).toEqual(["tap escape"]);
    expect(decoder.patienceMs).toBeUndefined();
    expect(read("\x1b\x1bOR")).toEqual(["tap escape", "tap f3"]);
  });

  test("unknown reports type nothing", () => {
    expect(read("\x1b[?62;4c\x1b[I\x1b[99~\x1b[<66;1;1Mx")).toEqual(["tap x 'x'"]);
  });

  test("a huge paste is cut short, and what follows it is still read", () => {
    const [paste, key] = decode(`\x1b[200~${"x".repeat(3 << 20)}\x1b[201~a`, [100, 2 << 20]);
    expect(paste.text).toHaveLength(1 << 20);
    expect(key.name).toBe("a");
  });

  test("a run of inputs is read the same wherever it is split", () => {
    const property = fc.property(fc.array(fc.constantFrom(...PLAIN)), fc.array(fc.nat()), (inputs, cuts) => {
      expect(read(inputs.map(([bytes]) => bytes).join(""), cuts)).toEqual(inputs.map(([, meaning]) => meaning));
    });
    fc.assert(property, RUNS);
  });

  test("so is line noise, which never wedges the decoder", () => {
    const pieces = ["\x1b", "\x1b[", "O", "M", "[", "<", ";", ":", "u", "~", "27", "99999999", "200~", "201~", KITTY];
    const piece = fc.oneof(
      fc.constantFrom(...pieces).map((text) => [...Buffer.from(text)]),
      fc.array(fc.nat(255), { maxLength: 2 }),
    );
    const property = fc.property(fc.array(piece, { size: "medium" }), fc.array(fc.nat()), (noise, cuts) => {
      expect(decode(noise.flat(), cuts)).toEqual(decode(noise.flat()));
      const decoder = new InputDecoder();
      decoder.decode(Buffer.from(noise.flat()));
      decoder.flush();
      expect(decoder.decode(Buffer.from("a")).map(describeInput)).toEqual(["tap a 'a'"]);
    });
    fc.assert(property, RUNS);
  });
});

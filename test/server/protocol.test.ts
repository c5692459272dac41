import { readFileSync } from "node:fs";
import { encode } from "@msgpack/msgpack";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Terminal } from "../../src/computer/terminal/index.js";
import { packagePath } from "../../src/node/paths.js";
import { applyScreen, CLOSE, checkValueCount, decodeFrame, FrameWriter, ScreenFeed } from "../../src/protocol/index.js";
import { REQUESTS } from "../../src/protocol/requests.js";

const check = (property) => fc.assert(property, { seed: 5, numRuns: 300 });

const countValues = (value) =>
  value === null || typeof value !== "object"
    ? 1
    : Object.values(value).reduce((count, part) => count + countValues(part) + (Array.isArray(value) ? 0 : 1), 1);

test("values are counted exactly, without decoding them", () => {
  const long = fc.constantFrom(
    Array(70_000).fill(0),
    Array(300).fill(-200),
    "x".repeat(70_000),
    "x".repeat(300),
    2 ** 40,
  );
  fc.assert(
    fc.property(fc.oneof({ arbitrary: fc.jsonValue(), weight: 20 }, { arbitrary: long, weight: 1 }), (value) => {
      checkValueCount(encode(value), countValues(value));
      expect(() => checkValueCount(encode(value), countValues(value) - 1)).toThrow("more than");
    }),
    { seed: 5 },
  );
});

test("a copy of a screen stays the same as the screen, whenever its updates are taken", () => {
  const place = fc.integer({ min: -2, max: 12 });
  const step = fc.oneof(
    fc.tuple(fc.constant("write"), fc.string()),
    fc.tuple(fc.constantFrom("setCursor"), place, place),
    fc.tuple(fc.constant("resize"), fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 12 })),
    fc.tuple(fc.constantFrom("scroll", "setBackground", "setForeground"), fc.nat(15)),
    fc.tuple(fc.constant("setPaletteColour"), fc.nat(15), fc.constant([1, 0.5, 0])),
    fc.tuple(fc.constantFrom("clear", "reset", "take", "take")),
  );
  const looksOf = ({ text, colours, palette }) => [
    text,
    colours,
    Array.from({ length: 16 }, (_, index) => palette.rgb(index)),
  ];
  check(
    fc.property(fc.array(step, { size: "medium" }), (steps) => {
      const terminal = new Terminal(8, 6, true);
      const feed = new ScreenFeed(0, "terminal", terminal, () => {});
      let copy = new Terminal(1, 1, true);
      for (const [name, ...args] of [...steps, ["take"]]) {
        const update = name === "take" ? feed.take() : void terminal[name](...args);
        if (update) copy = applyScreen(copy, update);
      }
      expect(looksOf(copy)).toEqual(looksOf(terminal));
    }),
  );
});

test("the manual has every request and close code", () => {
  const manual = readFileSync(packagePath("docs/reference/protocol.md"), "utf8");
  for (const type of Object.keys(REQUESTS)) expect(manual).toContain(`\`${type}\``);
  for (const code of Object.values(CLOSE)) expect(manual).toContain(`| ${code} `);
});

test("messages share frames in order, and only a frame of one message passes the size", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.record({ text: fc.string({ maxLength: 150, size: "max" }) })), async (messages) => {
      const frames = [];
      const writer = new FrameWriter(100, (frame) => frames.push(frame));
      for (const message of messages) writer.write(message);
      await Promise.resolve();
      expect(frames.flatMap(decodeFrame)).toEqual(messages);
      expect(frames.filter((frame) => frame.length > 100 && decodeFrame(frame).length > 1)).toEqual([]);
    }),
    { seed: 5 },
  );
});

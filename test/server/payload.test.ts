import { encode } from "@msgpack/msgpack";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Parcel, weightOf } from "../../src/lua/index.js";
import { Refusal } from "../../src/protocol/index.js";
import { decodePayload, encodePayload } from "../../src/protocol/payload.js";

const check = (property) => fc.assert(property, { seed: 5, numRuns: 300 });

const bytes = fc.oneof(
  fc.uint8Array({ maxLength: 30, size: "max" }).map((array) => Buffer.from(array).toString("latin1")),
  fc.constantFrom(255, 256, 65_535, 65_536).map((length) => "\xe9".repeat(length)),
);
const integer = fc.integer({ min: 0, max: 52 }).chain((bits) => fc.integer({ min: -(2 ** bits), max: 2 ** bits }));
const primitive = fc.oneof(fc.boolean(), fc.double({ noNaN: true }), integer, { arbitrary: bytes, weight: 2 });

const parcel = fc.integer({ min: 1, max: 18 }).chain((count) => {
  const item = fc.oneof(
    primitive.filter((value) => !(value.length > 256)),
    fc.nat(count - 1).map((table) => ({ table })),
  );
  const table = fc.array(fc.tuple(item, item), { maxLength: 10 }).map((pairs) => pairs.flat());
  return fc
    .array(table, { minLength: count, maxLength: count })
    .map((tables) => new Parcel(tables, 112 * count + tables.flat().reduce((sum, part) => sum + weightOf(part), 0)));
});
const message = fc.oneof(primitive, fc.constantFrom(undefined, Number.NaN), parcel);

/** The value that a client would hand to its own MessagePack library. */
function asDocumented(value) {
  if (value instanceof Parcel) return value.tables.map((table) => table.map(asDocumented));
  if (typeof value === "string") return Buffer.from(value, "latin1");
  return typeof value === "object" ? [value.table] : value;
}

test("a payload is what a MessagePack library writes, and comes back whole", () => {
  const verify = (sent) => {
    const payload = encodePayload(sent);
    expect(Buffer.compare(payload, encode(asDocumented(sent), { forceIntegerToFloat: true }))).toBe(0);
    expect(decodePayload(payload)).toEqual(sent);
  };
  check(fc.property(message, verify));
  for (const length of [65_534, 65_536]) verify(new Parcel([Array(length).fill(true)], 112 + 16 * length));
});

test("a client may write a number in any form", () => {
  check(fc.property(integer, (number) => decodePayload(encode(number)) === number));
  check(
    fc.property(fc.float(), (number) =>
      Object.is(decodePayload(encode(number + 0, { forceFloat32: true, forceIntegerToFloat: true })), number + 0),
    ),
  );
  expect(decodePayload(encode([[1, [1]], []])).tables).toEqual([[1, { table: 1 }], []]);
});

test("a payload that is cut short, or that runs on, is refused", () => {
  check(
    fc.property(message, fc.nat(), (sent, cut) => {
      const payload = encodePayload(sent);
      expect(() => decodePayload(payload.subarray(0, cut % payload.length))).toThrow("ends in the middle");
      expect(() => decodePayload(Buffer.concat([payload, Buffer.of(0)]))).toThrow("goes on after");
    }),
  );
  for (const huge of ["ddffffffff", "91ddfffffffe", "c6ffffffff"]) {
    expect(() => decodePayload(Buffer.from(huge, "hex"))).toThrow("ends in the middle");
  }
});

test("the limit on a payload is what its message weighs", () => {
  check(
    fc.property(message, (sent) => {
      expect(decodePayload(encodePayload(sent), weightOf(sent))).toEqual(sent);
      expect(() => decodePayload(encodePayload(sent), weightOf(sent) - 1)).toThrow("(limit: modemMessageSize)");
    }),
  );
});

test("a damaged payload is refused, or is still a message that survives the trip", () => {
  const good = encode([
    [Buffer.from("key"), [1], 1.5, true],
    [[0], Buffer.from([0, 255])],
  ]);
  check(
    fc.property(fc.nat(good.length - 1), fc.nat(255), (index, byte) => {
      const messages = [];
      try {
        messages.push(decodePayload(good.with(index, byte), 1024));
      } catch (error) {
        expect(error).toBeInstanceOf(Refusal);
      }
      expect(messages.map((message) => decodePayload(encodePayload(message)))).toEqual(messages);
    }),
  );
  for (const bad of [
    "text",
    {},
    [],
    [[1]],
    [[null, 1]],
    [[Number.NaN, 1]],
    [[1, [1]]],
    [[1, ["length"]]],
    new Date(0),
  ]) {
    expect(() => decodePayload(encode(bad))).toThrow("not a Lua value");
  }
});

test("a message that is nearly the same as the one before gets its own payload", () => {
  const parcels = [
    [["key", 0]],
    [["key", 0]],
    [["key", -0]],
    [["kez", -0]],
    [["kez", { table: 0 }], []],
    [["kez", { table: 1 }], []],
    [
      ["kez", { table: 1 }],
      [1, 2],
    ],
  ];
  for (const tables of parcels) expect(decodePayload(encodePayload(new Parcel(tables, 0))).tables).toEqual(tables);
});

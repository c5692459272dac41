import fc from "fast-check";
import { expect, test } from "vitest";
import { Table } from "../../src/lua/runtime/table.js";

const LONG = "x".repeat(2000);
const objects = Array.from({ length: 5 }, () => new Table());

const key = fc.oneof(
  { weight: 6, arbitrary: fc.integer({ min: -2, max: 90 }) },
  { weight: 3, arbitrary: fc.nat(200).map((n) => `k${n}`) },
  fc.constantFrom(0.5, 2 ** 40, true, false, "__proto__", "", ...objects),
  fc.nat(9).map((n) => `${LONG.slice(n)}y${LONG.slice(0, n)}`),
);

function expectSame(table, model) {
  const entries = [...table.entries()];
  expect(entries.length).toBe(model.size);
  expect(entries.every(([k, value]) => model.get(k) === value && table.get(k) === value)).toBe(true);
  const border = table.length();
  expect([border === 0 || model.has(border), model.has(border + 1)]).toEqual([true, false]);
}

test("a table holds what a Map would, and `#` is always a border", () => {
  const operations = fc.array(fc.tuple(key, fc.option(fc.nat(), { nil: undefined, freq: 3 }), fc.boolean()), {
    maxLength: 700,
    size: "max",
  });
  fc.assert(
    fc.property(operations, (steps) => {
      const table = new Table();
      const model = new Map();
      for (const [k, value, constant] of steps) {
        if (constant && typeof k === "string") table.setConstant(k, value);
        else table.set(k, value);
        if (value === undefined) model.delete(k);
        else model.set(k, value);
      }
      expectSame(table, model);
      // Clearing each entry as it is visited must not lose the way.
      for (let at = table.seek(0); at >= 0; ) {
        const k = table.keyAt(at);
        expect(model.delete(k)).toBe(true);
        table.set(k, undefined);
        at = table.seek(table.positionAfter(k));
      }
      expect(model.size).toBe(0);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("a queue, or a set whose members keep changing, does not grow with the number that have passed through", () => {
  for (const keyOf of [(n) => n, (n) => `member ${n}`]) {
    const table = new Table();
    for (let n = 1; n <= 50_000; n++) {
      table.set(keyOf(n), true);
      if (n > 10) table.set(keyOf(n - 10), undefined);
    }
    expectSame(table, new Map(Array.from({ length: 10 }, (_, n) => [keyOf(50_000 - n), true])));
    expect(table.array.length + table.slotCount).toBeLessThan(300);
  }
});

test("a table keeps more keys than its Map is allowed, and a list filled backward", () => {
  const table = new Table();
  const model = new Map();
  for (let n = 40_000; n >= 1; n--) {
    for (const k of [n, `k${n}`]) {
      table.set(k, n);
      model.set(k, n);
    }
  }
  expectSame(table, model);
  expect(table.length()).toBe(40_000);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";

test("a heap gives out the least key first, and equal keys in the order that they came", () => {
  const change = fc.record({ action: fc.constantFrom("push", "push", "push", "pop", "remove"), number: fc.nat(9) });
  const property = fc.property(fc.array(change, { maxLength: 200, size: "max" }), (changes) => {
    const heap = new Heap();
    let expected = [];
    for (const [id, { action, number }] of changes.entries()) {
      if (action === "push") {
        const item = { id, key: number / 2, position: -1 };
        heap.push(item);
        expected = [...expected, item].sort((a, b) => a.key - b.key);
      } else if (action === "pop") expect(heap.pop()).toBe(expected.shift());
      else for (const item of expected.splice(number, 1)) heap.remove(item);
    }
    expect(heap.sorted().map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
  });
  fc.assert(property, { seed: 1 });
});

/** Calls that overlap: with outcomes of their own, ahead of others, inside host functions, and reloads. */
import { describe, expect, test } from "vitest";
import { arg, caller, ENGINES, luaFunction, Sandbox } from "../../src/index.js";
import { brief, finish, longSource, resultOf, sandboxesOn } from "./support.js";

const SCRIPT = `hits = 0
  function slow(n) for _ = 1, 5000 do end return n or error("slow failed", 0) end
  function main() while true do turns = (turns or 0) + 1 end end
  function onHit(n) hits = hits * 10 + n return hits end`;
const SMALL = { fuel: 1000, fuelBucket: 1000 };

describe.each(ENGINES)("on %s", (engine) => {
  const sandbox = sandboxesOn(engine);

  test("each enqueued call has its own outcome, which no other call reports", async () => {
    const box = sandbox(SCRIPT, SMALL);
    const calls = [box.enqueue("slow"), box.enqueue("slow", 2), box.enqueue("slow", 3)];
    calls[2].cancel();
    expect(calls.map(({ outcome }) => brief(outcome))).toEqual(["paused", "paused", "runtime: cancelled"]);
    const { result } = calls[1];
    expect(brief(finish(box, box.call("onHit", 4)))).toEqual([4]);
    expect([brief(calls[0].outcome), brief(await result)]).toEqual(["runtime: slow failed", [2]]);
  });

  test("enqueueing does not swallow the failure of an ordinary call", () => {
    const box = sandbox(SCRIPT, { fuel: 4000, fuelBucket: 4000 });
    box.call("slow");
    const later = [1, 2, 3].map((n) => box.enqueue("onHit", n));
    expect(brief(finish(box, box.tick()))).toBe("runtime: slow failed");
    box.tick();
    expect(brief(later[2].outcome)).toEqual([123]);
  });

  test.each(["call", "tick"])("an endless loop does not starve interrupts, with fuel for each %s", (fuelPer) => {
    const box = sandbox(SCRIPT, { ...SMALL, fuelPer });
    box.tick("main");
    const turns = box.get("turns");
    const events = [box.interrupt("onHit", 1), box.interrupt("error", "no", 0), box.interrupt("onHit", 2)];
    expect(box.tick("main").status).toBe("paused");
    expect(events.map(({ outcome }) => brief(outcome))).toEqual([[1], "runtime: no", [12]]);
    expect(box.get("turns")).toBeGreaterThan(turns);
  });

  describe("a host function that calls back", () => {
    const sort = luaFunction([arg.table, arg.callback], (list, isLess) => list.sort((a, b) => (isLess(a, b) ? -1 : 1)));
    const once = luaFunction([arg.callback], (fn) => fn());
    const globals = { sort, once, byName: (name, n) => brief(caller().invoke(name, n)), later: async () => 1 };
    const run = (source, options) => {
      const box = sandbox("", { globals, ...options });
      return brief(finish(box, box.load(source, "bot.lua")));
    };

    test("gets its answers at once, from a function that may do all that Lua does", () => {
      const source = `local function deep(n) return n == 0 and 0 or 1 + deep(n - 1) end
        function twice(n) return 2 * n end
        local sorted = sort({ 3, 1, 2 }, function(a, b)
          assert(deep(3000) == 3000 and not pcall(error) and coroutine.wrap(function() coroutine.yield(1) end)() == 1)
          return once(function() return a > b end)
        end)
        return sorted, byName("twice", 4), byName("absent")`;
      expect(run(source)).toEqual([[3, 2, 1], [8], "runtime: bot.lua has no function 'absent'"]);
    });

    test.each([
      ["error('no')", "bot.lua:1: no"],
      ["while true do pcall(once, function() while true do end end) end", "out of fuel"],
      ["coroutine.yield()", "cannot yield or wait"],
      ["later()", "cannot yield or wait"],
      ["local t = {} while true do t[#t + 1] = ('x'):rep(1e5) .. #t end", "not enough memory"],
      ["local function again() return once(again) end again()", "too many nested callbacks"],
    ])("fails, and the script carries on, after %s", (body, message) => {
      const options = { fuel: 20_000, limits: { memory: 2 } };
      expect(run(`return select(2, pcall(once, function() ${body} end))`, options)).toEqual([
        expect.stringContaining(message),
      ]);
    });

    test("overdraws the fuel by no more than a bucket, which later ticks repay", () => {
      const box = sandbox(`${SCRIPT} function go() while true do pcall(once, main) end end`, { globals, ...SMALL });
      const before = box.fuelUsed;
      for (let tick = 1; tick <= 20; tick++) {
        box.tick("go");
        expect(box.fuelUsed - before).toBeLessThan(1000 * tick + 2000);
      }
      expect(box.get("turns")).toBeGreaterThan(100);
    });

    test("cannot keep the function, and the host cannot invoke from outside", () => {
      const kept = [];
      const box = sandbox("keep(print)", {
        globals: { keep: luaFunction([arg.callback], (fn) => void kept.push(fn)) },
      });
      expect(kept[0]).toThrow("only until the host function returns");
      expect(() => box.invoke("print")).toThrow("Use call");
    });
  });

  describe("a reload", () => {
    const slowly = (rest) => `version = 2 for _ = 1, 20000 do end ${rest}`;

    test("can be synchronous", () => {
      const box = sandbox("persist('state').n, old = 1, true");
      expect(brief(box.reloadNow("return persist('state').n, old"))).toEqual([1, undefined]);
      expect(box.reloadNow("x = = 1").error).toMatchObject({ kind: "syntax", file: "bot.lua", line: 1 });
    });

    test("has as many ticks as a load, and can still be undone at their end", () => {
      const box = sandbox(`${SCRIPT} version, score = 1, 5`, SMALL);
      const old = box.enqueue("slow", 7);
      expect(brief(finish(box, box.reloadNow(slowly("error('late', 0)"))))).toBe("runtime: late");
      finish(box, box.tick());
      expect([box.get("version"), brief(old.outcome)]).toEqual([1, [7]]);
      box.tick("main");
      box.reloadNow(slowly("score = 0"), { keep: ["score"] });
      finish(box, box.tick());
      expect([box.get("version"), box.get("score"), box.has("main"), box.isBusy]).toEqual([2, 5, false, false]);
    });

    test("that never ends can be cancelled, or replaced", () => {
      const box = sandbox("version = 1", SMALL);
      box.reloadNow("version = 2 while true do end");
      box.cancel();
      expect(box.get("version")).toBe(1);
      box.reloadNow("version = 3 while true do end");
      expect([brief(box.reloadNow("version = 4")), box.isBusy, box.get("version")]).toEqual([[], false, 4]);
    });

    test("that is awaited needs no ticks, and several take effect in order", async () => {
      const box = sandbox("", { fuel: 10_000, fuelBucket: 10_000 });
      expect(resultOf(await box.reload(slowly("return 1")))).toBe(1);
      const both = [box.reload(`version = 1 ${longSource(300, engine)}`), box.reload("version = 3")];
      expect([...(await Promise.all(both)).map(brief), box.get("version")]).toEqual([[300], [], 3]);
    });
  });
});

test("enqueued calls and a reload that is under way outlast a snapshot", () => {
  const box = sandboxesOn("jit")(SCRIPT, SMALL);
  const calls = { mine: box.enqueue("slow", 5) };
  box.reloadNow("slow = nil for _ = 1, 5000 do end error('late', 0)");
  const restoreCall = (name, call) => Object.assign(calls, { [name]: call });
  const restored = Sandbox.restore(box.snapshot({ calls }), { ...SMALL, restoreCall });
  expect(brief(finish(restored, restored.tick()))).toBe("runtime: late");
  finish(restored, restored.tick());
  expect([brief(calls.mine.outcome), restored.has("slow")]).toEqual([[5], true]);
});

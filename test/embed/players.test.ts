/** One API for many players, and what passes between them. */
import { describe, expect, test } from "vitest";
import { arg, caller, defineClass, luaFunction, luaMethod, Sandbox } from "../../src/index.js";
import { brief, sandboxesOn } from "./support.js";

const sandbox = sandboxesOn("jit");
const run = (box, source) => brief(box.load(source, "bot.lua"));

test("a host function knows its caller, also after it has run another's script", () => {
  const Base = defineClass("Base", { getters: { isMine: (base) => base.owner === caller().context } });
  const globals = { base: Base.wrap({ owner: "player1" }), who: () => caller().context };
  const second = sandbox("function ask() return who(), base.isMine end", { globals, context: "player2" });
  const relay = () => [...second.call("ask").values, caller().context];
  const first = sandbox("", { globals: { ...globals, relay }, context: "player1" });
  expect(run(first, "return relay(), base.isMine")).toEqual([["player2", false, "player1"], true]);
  expect(caller).toThrow("only while a sandbox");
});

describe("a handle that is revoked for one sandbox", () => {
  const Tank = defineClass("Hidden tank", {
    getters: { x: ({ x }) => x },
    methods: { getX: ({ x }) => x },
    metamethods: { __tostring: ({ target }) => `at ${target.x}` },
  });
  const tank = { x: 5 };
  const globals = {
    enemy: Tank.wrap(tank),
    plain: (handle) => handle.target.x,
    listed: ([handle]) => handle.target.x,
    checked: luaFunction([arg.either(arg.object(Tank), arg.number)], ({ x }) => x),
  };

  test.each(["enemy.x", "enemy:getX()", "tostring(enemy)", "plain(enemy)", "listed { enemy }", "checked(enemy)"])(
    "gives it nothing by %s, and the others all",
    (use) => {
      const [blind, sighted] = [sandbox("", { globals }), sandbox("", { globals })];
      blind.revoke(globals.enemy, "lost in the fog");
      blind.tick();
      expect(run(blind, `return ${use}`)).toContain("attempt to use a Hidden tank that was lost in the fog 1 tick ago");
      expect(String(run(sighted, `return ${use}`))).toMatch(/5$/);
      blind.grant(globals.enemy);
      expect(String(run(blind, `return ${use}`))).toMatch(/5$/);
    },
  );

  test("stays so after a restore, even if the script did not hold it", () => {
    const box = sandbox("function look(unit) return isValid(unit), unit:isValid(), unit end");
    box.revoke(Tank.wrap(tank));
    const restored = Sandbox.restore(box.snapshot({ saveObject: () => 1 }), { restoreObject: () => tank });
    expect(brief(restored.call("look", Tank.wrap(tank)))).toEqual([false, false, undefined]);
  });
});

test.each([
  ["{ text = 'hi', reply = function() end }", [{ text: "hi" }]],
  ["function() end", [undefined]],
  ["{ [print] = 1, [coroutine.create(print)] = 2, [true] = 3 }", [new Map([[true, 3]])]],
  ["{ __proto__ = { '\\255' }, ['\\239\\187\\191'] = 1 }", [expect.objectContaining({ "\ufeff": 1 })]],
  [
    "(function() local t = {} for _ = 1, 199 do t = { t } end return t end)()",
    expect.stringMatching(/^memory.*copyDepth/),
  ],
])("the message %s can be passed on to another sandbox", (message, expected) => {
  const receiver = sandbox("function onMessage(letter) return letter.message end");
  const outcomes = [];
  sandbox(`send(${message})`, {
    globals: { send: (message) => void outcomes.push(receiver.call("onMessage", { message })) },
  });
  expect(outcomes.map(brief)).toEqual([expected]);
});

test("arg.data takes plain data within its bounds, and says what else it got", () => {
  const globals = {
    send: luaFunction([arg.data], (data) => JSON.stringify(data)),
    small: luaFunction([arg.optional(arg.data({ size: 100, depth: 2 }))], () => "ok"),
    me: defineClass("Sender", {}).wrap({}),
  };
  const box = sandbox("", { globals });
  expect(run(box, "local t = { 1 } return send { a = t, b = t }, send 'é', small()")).toEqual([
    '{"a":[1],"b":[1]}',
    '"é"',
    "ok",
  ]);
  for (const [call, problem] of [
    ["send { { print } }", "plain data expected, got a function"],
    ["send { me }", "plain data expected, got a userdata"],
    ["send { [{}] = 1 }", "plain data expected, got a table as a key"],
    ["local t = {} t.t = t send(t)", "plain data expected, got a table that contains itself"],
    ["local t = {} for _ = 1, 30 do t = { t, t } end send(t)", "data is larger than 65536 bytes"],
    ["small(('x'):rep(99))", "data is larger than 100 bytes"],
    ["small { { {} } }", "data is nested more than 2 tables deep"],
  ]) {
    expect(run(box, call)).toBe(`runtime: bot.lua:1: bad argument #1 (${problem})`);
  }
});

test("a host function can fill its caller's table and return it, unless that is read-only", () => {
  const find = luaFunction([arg.either(arg.reference, arg.number)], (into) =>
    typeof into === "number" ? [into] : into.fill([into.length, into.get("name")]),
  );
  const box = sandbox("", { globals: { find }, readOnlyLibraries: true });
  expect(run(box, "local t = { 1, 2, 3, name = 'é' } return find(t) == t, t, find(4)")).toEqual([true, [3, "é"], [4]]);
  expect(run(box, "find(math)")).toContain("read-only");
  expect(run(box, "find 'x'")).toContain("table|number expected, got string");
});

test("a class's __index and __newindex are asked only about what it does not declare", () => {
  const Chest = defineClass("Chest", {
    getters: { size: ({ items }) => items.length },
    setters: { label: luaMethod([arg.string], (chest, label) => void Object.assign(chest, { label })) },
    methods: { first: ({ items }) => items[0] },
    metamethods: {
      __index: ({ target }, slot) => target.items[slot - 1],
      __newindex: ({ target }, slot, item) => void target.items.splice(slot - 1, 1, item),
    },
  });
  const chest = { items: ["coal"] };
  const box = sandbox("chest[2], chest.label = 'iron', 'ores'", { globals: { chest: Chest.wrap(chest) } });
  expect(run(box, "return chest[2], chest.size, chest:first(), chest:isValid()")).toEqual(["iron", 2, "coal", true]);
  expect(run(box, "chest.size = 1")).toContain("cannot set field 'size'");
  expect(chest).toEqual({ items: ["coal", "iron"], label: "ores" });
});

test.each(["normal", "strict", "scratch"])("set takes a path, which outlasts a reload, when %s", (mode) => {
  const box = sandbox("", { mode, globals: { Game: { time: 0, size: 8 } } });
  box.set("Game.time", 1);
  box.set("Map.é.x", 2);
  const source = "return Game.time, Game.size, Map['é'].x, rawget(_G, 'Game.time')";
  expect([run(box, source), brief(box.reloadNow(source))]).toEqual(Array(2).fill([1, 8, 2, undefined]));
  expect(box.get("Map.é.x")).toBe(2);
});

test("set by a path works whatever the script has put on the way", () => {
  const box = sandbox("Game = 5", { globals: { Game: { time: 0 } } });
  box.set("Game.time", 1);
  expect(box.get("Game")).toEqual({ time: 1 });
});

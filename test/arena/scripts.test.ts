import { describe, expect, test } from "vitest";
import { botDefinitions, play } from "../../src/arena/index.js";
import { ENGINES } from "../../src/index.js";
import REGISTERED from "./registered.json";
import { direct, FACING, IDLE, planOf, playBots, tell } from "./support.js";

describe("every name that Bitfighter 023 registers for a bot or a level generator", () => {
  const methodsOf = (name) => (name ? `${methodsOf(REGISTERED.classes[name][0])} ${REGISTERED.classes[name][1]}` : "");
  const made = Object.keys(REGISTERED.classes).filter((name) => !REGISTERED.abstract.includes(name));
  const holders = [
    ["_G", REGISTERED.globals],
    ...Object.entries(REGISTERED.tables),
    ...made.map((name) => [`${name}.new()`, methodsOf(name)]),
  ];
  const check = ([holder, names]) =>
    `do local holder = ${holder} for name in ("${names}"):gmatch("%w+") do
      assert(type(holder[name]) == "function", "${holder} " .. name)
      if holder ~= _G and (name:find("^get") or name:find("^is")) and name ~= "getDest" then
        local ok, message = pcall(holder[name], holder)
        assert(ok or message:find("bad argument"), message)
      end
    end end`;

  test("is there, and each getter answers", () => {
    direct(holders.map(check).join("\n"));
    tell(check(["_G", `${REGISTERED.globals} ${REGISTERED.botGlobals}`]), { seconds: 0.1 });
  });

  test("is in the definitions for an editor, which are Lua", () => {
    const definitions = botDefinitions();
    const names = [...holders.map(([, list]) => list), REGISTERED.botGlobals].join(" ").match(/\w+/g);
    const isDeclared = (name) => new RegExp(`function ([\\w.]+[.:])?${name}\\(|, ${name}\\b`).test(definitions);
    expect([...new Set(names)].filter((name) => !isDeclared(name))).toEqual(["require"]);
    expect(definitions).toMatch(/---@param speed number\n.*\n.*\nfunction Robot:setThrust\(speed, toward\)/);
    expect(
      playBots([`return function() ${definitions.replace(/^local \w+ = {}$/gm, "")} end`]).bots[0].error,
    ).toBeNull();
  });
});

describe.each(ENGINES)("on %s", (engine) => {
  test("a search fills the table that it is given", () =>
    void tell(
      `local all, seen, boxed = {}, { 0, 0, "kept" }, {}
      assert(bf:findAllObjects(all, ObjType.TestItem) == all and #all == 3)
      bot:findVisibleObjects(seen, ObjType.TestItem) assert(seen[2] == all[2] and seen[3] == "kept")
      bf:findAllObjectsInArea(boxed, point.new(100, -100), point.new(400, 100), ObjType.TestItem) assert(#boxed == 1)
      assert(#bf:findAllObjectsInArea({ x = 100, y = -100 }, { x = 400, y = 100 }, ObjType.TestItem) == 1)
      raises("ObjType", bf.findAllObjects, bf, "TestItem")`,
      { engine, seconds: 0.1, level: `${FACING}TestItem 300 0\nTestItem -300 0\nTestItem 5000 0` },
    ));

  test("a whole loadout arrives in a loadout zone", () =>
    void tell(
      `bot:setLoadout({ Module.Cloak, Module.Armor, Weapon.Bouncer, Weapon.Triple, Weapon.Seeker })
      hold(33) assert(not bot:hasWeapon(Weapon.Seeker))
      hold(1500, fly(400, 0)) assert(bot:hasWeapon(Weapon.Seeker) and bot:hasModule(Module.Cloak))
      raises("two modules and three weapons", bot.setLoadout, bot, { Module.Cloak })`,
      { engine, seconds: 2, isFair: true, level: `${FACING}LoadoutZone 0 250 -150 650 -150 650 150 250 150` },
    ));

  test("require finds helpers and the bot's own files, at any time and of any size within the limit", () =>
    void tell(
      `require("geometry") assert(Geom.centroid and require("math") == math)
      hold(33) assert(require("ai.big") == 4000 and require("ai") == require("ai") and findFile("ai/big.lua"))
      raises("there is no nowhere.lua", require, "nowhere") raises("not found", require, "lua51")
      raises("botSize", require, "huge")`,
      {
        engine,
        seconds: 0.5,
        files: {
          "ai/init.lua": "return {}",
          "ai/big.lua": `local n = 0 ${"n = n + 1 ".repeat(4000)} return n`,
          "huge.lua": " ".repeat(250_000),
        },
      },
    ));

  test("an error has a traceback through the bot's files, and an object says what it is", () => {
    const files = { "util.lua": "return function()\n  error('deep')\nend" };
    const source = "local fail = require('util')\nfunction onTick()\n  print(bot, bot:getPlayerInfo()) fail()\nend";
    const [said, removal] = playBots([source], { engine, files }).bots[0].log;
    expect(said).toMatch(/^Robot "a" \(id -\d+\)\tPlayerInfo "a"$/);
    expect(removal).toMatch(/^was removed: util(.lua)?:2: deep\nstack traceback:.*util(.lua)?:2:.*a.bot:3:[^\n]*$/s);
  });

  test("a generator builds with its arguments before any bot starts, however many ticks of fuel that takes", () => {
    const files = {
      "row.levelgen": `function main()
        for _ = 1, 1e5 do end
        for index = 1, tonumber(arg[1]) do bf:addItem(ResourceItem.new(point.new(200 * index, 300))) end
        bf:addItem(WallItem.new({ point.new(200, -200), point.new(200, 200) }, 20))
        bf:addItem(Turret.new(point.new(180, 0), 1))
      end`,
    };
    const source =
      "print(#findAllObjects(ObjType.ResourceItem), bot:canSeePoint(point.new(400, 0)), findAllObjects(ObjType.Turret)[1]:getPos())";
    const limits = { botFuel: 20_000, botFuelBucket: 40_000 };
    const { bots } = playBots([source], { engine, files, limits, level: `${FACING}Script row 3` });
    expect(bots[0].log[0]).toBe("3\tfalse\tpoint (189,0)");
  });
});

test.each([
  ["loops", "while true do end", "botStall"],
  ["hogs memory", "hoard = ('x'):rep(2^30)", "botMemory"],
  ["makes too much", "while true do bf:addItem(TestItem.new(point.new(0, 900))) end", "levelPoints"],
  ["hoards shapes", "local t = { point.one, point.zero, point.one } while true do Zone.new(t) end", "levelPoints"],
  ["places something nowhere", "TestItem.new(point.new(0 / 0, 0))", "not within"],
])("a generator that %s is removed, and the match goes on", (_, generator, cause) => {
  const { log, bots } = playBots([IDLE], { generator, seconds: 0.1, limits: { botStall: 0.3, levelPoints: 2000 } });
  expect(log[0]).toMatch(new RegExp(`^gen.levelgen: was removed: .*${cause}`));
  expect(bots[0].error).toBeNull();
});

test("a generator changes the level while it is played", () =>
  void direct(`
    local wall = PolyWall.new(at(190, -200), at(210, -200), at(210, 200), at(190, 200))
    bf:addItem(wall) assert(a:getWaypoint(b:getPos()).y ~= 0 and #wall:getGeom() == 4)
    wall:setPos(at(200, 900)) assert(a:getWaypoint(b:getPos()).y == 0 and not bf:pointCanSeePoint(at(0, 900), at(400, 900)))
    local twin = wall:clone() wall:removeFromGame() hold(66)
    assert(bf:pointCanSeePoint(at(0, 900), at(400, 900)) and not isValid(wall) and twin:getPos().y == 900)

    local gate = Teleporter.new(at(0, -500), at(1, 1), at(0, 5000)) gate:delDest(1) gate:setId(8) bf:addItem(gate)
    put(a, 0, -500) assert(a:getPos().y == 5000 and bf:findObjectById(8) == gate)
    local pad = SpeedZone.new(at(0, 5000), at(1, 5000), 1000) pad:setDir(at(0, 9000)) bf:addItem(pad)
    hold(33) near(a:getVel().y, 1500) pad:removeFromGame()

    local bullet = Projectile.new(Weapon.Railgun) bullet:setPos(at(300, 0)) bullet:setVel(at(900, 0))
    bf:addItem(bullet) bullet:setOwner("a") b:setHealth(0.5) hold(200) scored("1 0 1 0")
    assert(a:getPlayerInfo():getRating() == 1 and b:getPlayerInfo():getRating() == -1)
    assert(game:getEventScore(ScoringEvent.KillSelf) == -1 and game:getEventScore(ScoringEvent.CaptureFlag) == -99999)
    assert(game:getTeam(2):getColor()[0] == 255 and a:getPlayerInfo():getScriptName() == "a.bot")
    levelgen:setGameTime(0.5) assert(game:getGameTimeRemaining() == 30)`));

test("a generator adds and removes bots, which may change the game even in a fair match", () => {
  const files = {
    "guard.bot":
      "bot:setHealth(0.5) function onMsgReceived(text, from) print(arg[1], text, from) end bot:subscribe(Event.MsgReceived)",
  };
  const { bots } = direct(
    `local guard = Robot.new(at(0, 0), 2, "guard", "north") bf:addItem(guard) hold(66)
    assert(guard:getHealth() == 0.5) levelgen:teamMsg("wake", 2) levelgen:teamMsg("not you", 1) hold(33)
    guard:removeFromGame() hold(66) assert(bf:getPlayerCount() == 2)
    raises("there is no bot named", bf.addItem, bf, Robot.new(at(0, 0), 1, "../nobody"))`,
    { files, isFair: true, bots: ["function onTick() bot:setHealth(1) end", IDLE, IDLE] },
  );
  expect(bots.map(({ error }) => error)).toEqual([expect.stringContaining("in a fair match"), null, null, null]);
  expect(bots[3]).toMatchObject({ team: "Red", log: ["north\twake\tnil"] });
});

test("in a fair match no method that changes the game works for a bot", () => {
  const flying = /^set(Angle|Thrust|ThrustToPt|Loadout|LoadoutWeapon|LoadoutModule|Weapon)$/;
  const changes = Object.values(REGISTERED.classes).flatMap(
    ([, names]) => names.match(/\b(set|remove|clone|add|del|clear|spawn)\w*/g) ?? [],
  );
  const level = `${FACING}CoreItem 1 5 0 900\nTurret 1 900 900\nTeleporter 0 -900 9 9\nRepairItem 900 0\nAsteroid 5000 0\nFlagSpawn 0 9 9
    NexusZone 700 700\nSpeedZone -900 0 0 0\nBarrierMaker 9 -500 -500 -600 -600\nLineItem 0 1 0 0 9 9\nTextItem 0 0 0 9 9 9 hi`;
  tell(
    `local tries = { {}, { 1 }, { true }, { point.one }, { "b" }, { Weapon.Burst }, { 0, 1, 7, 8, 9 } }
    for object in values(bf:findAllObjects()) do
      for name in ("${[...new Set(changes)].join(" ")}"):gmatch("%w+") do
        if object[name] and not (object == bot and ("${changes.filter((name) => flying.test(name)).join(" ")} "):find(name .. " ")) then
          for try in values(tries) do assert(not pcall(object[name], object, unpack(try)), name) end
        end
      end
    end
    raises("fair match", Mine.new) raises("fair match", Robot.new)`,
    { level, isFair: true, others: [IDLE], seconds: 1 },
  );
});

test("a bot can copy another's move", () =>
  void tell(
    `local other = findAllObjects(ObjType.Robot)[2]
    hold(300, function() bot:copyMoveFromObject(other) end)
    assert(bot:getVel().y == 450 and bot:getAngle() == 2 and first(ObjType.Bullet):getOwner() == other:getPlayerInfo())`,
    {
      seconds: 1,
      others: ["function onTick() bot:setThrust(1, math.pi / 2) bot:setAngle(2) bot:fireWeapon(Weapon.Phaser) end"],
    },
  ));

test("Geom moves, clips and cuts up polygons", () =>
  void tell(
    `local function box(left, top, side) return Geom.coordsToPoints({ left, top, left + side, top, left + side, top + side, left, top + side }) end
    local function area(polygons)
      local sum = 0
      for polygon in values(polygons) do
        for index, p in ipairs(polygon) do sum = sum + point.cross(p, polygon[index % #polygon + 1]).x / 2 end
      end
      return math.abs(sum)
    end
    local square = box(0, 0, 10)
    assert(tostring(Geom.centroid(Geom.translate(Geom.flip(square, true), 1, 2))) == "point (-4,7)")
    near(Geom.rotate(square, 90)[1].x, 10) near(Geom.scale(square, 3)[1].y, -10) near(Geom.transform(square[2], 2, 3, 90, 5, 5).y, 35)
    near(select(2, Geom.segmentsIntersect(square[1], square[3], square[2], square[4])), 0.5)
    assert(not Geom.segmentsIntersect(unpack(square)))
    near(area(Geom.clipPolygons(ClipType.Union, { square }, { box(5, 5, 10) })), 175)
    local ring = Geom.clipPolygons(ClipType.Difference, { square }, { box(4, 4, 2) })
    near(area(ring), 96) assert(#ring < #Geom.clipPolygons(ClipType.Difference, { square }, { box(4, 4, 2) }, false))
    assert(Geom.clipPolygonsAsTree(ClipType.Xor, { square }, { box(4, 4, 2) }).children[1].hole)
    near(area(Geom.offsetPolygons(1, { square })), 144)
    assert(#Geom.triangulate({ square }) == 2 and #Geom.polyganize(Geom.triangulate({ square })) == 1)`,
    { seconds: 0.1 },
  ));

test("the helper modules do what Bitfighter's do", () =>
  void direct(`
    local heard, args = "", { "-vn", "3", "-x", "rest" }
    require("getopt") for letter, value in os.getopt(args, "vn:") do heard = heard .. letter .. (value or "") end
    assert(heard == "vn3?" and args[1] == "rest")
    assert(require("inspect")({ 1, "a", key = { true } }) == '{\\n  1, "a",\\n  key = { true }\\n}')
    writeToFile("notes", "a") writeToFile("notes", "b", true) assert(readFromFile("notes") .. readFromFile("other") == "ab")

    require("stardust")
    local items = { TestItem.new(at(0, 0)), TestItem.new(at(30, 70)), TestItem.new(at(400, 10)), Zone.new(sd.makeCircle(at(0, 0), 9, 4)) }
    assert(sd.isZone(items[4]) and #sd.keep(items, TestItem) == 3 and sd.size(items[1]).x == 120)
    sd.align(items, "Top") sd.distribute(items, sd.EDGE.CENTER) assert(tostring(items[2]:getPos()) == "point (200,0)")
    local line = { at(0, 0), at(5, 0.1), at(10, 0), at(10, 10) }
    assert(#sd.rdp_simplify(line, 1) == 3 and #sd.subdividePolyline(line, 3, 0, true) == 9 and sd.segmentAt(line, 0.9) == 3)
    assert(table.concat(sd.reverse(sd.slice({ 1, 2, 3, 4 }, 2, -2))) == "32" and sd.plural(2, "flag") == "2 flags")`));

test("a replay keeps what changed and what was drawn, from when until when", () => {
  const generator = `local zone = GoalZone.new({ point.zero, point.one, point.new(0, 9) }, 1) bf:addItem(zone)
    Timer:scheduleOnce(function() zone:setTeam(2) end, 500)`;
  const artist = `function onTick()
    if getMachineTime() < 300 then for x = 1, 3 do bot:drawLine(point.zero, point.new(x, 0), 0xff0000) end end
  end`;
  const { replay } = play(planOf([IDLE, artist], { generator, limits: { botDrawings: 2 } }), { replaySize: 1 });
  expect(replay.figures.map(({ team, from, until }) => [team, from, until])).toEqual([
    [0, 0, 594],
    [1, 594, undefined],
  ]);
  expect(replay.sketches).toMatchObject([
    { bot: 1, from: 33, drawings: [{ to: { x: 1 }, colour: 0xff0000 }, { to: { x: 2 } }] },
  ]);
  expect(replay.sketches[0].until).toBeLessThan(450);
  expect(replay.log.map(({ text }) => text)).toEqual([expect.stringContaining("botDrawings")]);
});

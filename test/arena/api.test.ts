import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/index.js";
import { FACING, playBots, tell } from "./support.js";

test("only a bot that can never act is told so", () => {
  const { bots } = playBots([
    "local function onTick() end",
    "function getMove() end",
    "function main() Timer:scheduleOnce(function() end, 5000) end",
    "function onGameOver() end function main() subscribe(Event.GameOver) end",
  ]);
  expect(bots.map(({ log }) => log)).toEqual([[expect.stringContaining("no global function onTick")], [], [], []]);
  expect(bots[0].error).toBeNull();
});

describe.each(ENGINES)("on %s", (engine) => {
  test("a bot has Bitfighter's globals, and none that it must not", () =>
    tell(
      `for name in ("io debug package module Imp load loadstring dofile collectgarbage getfenv setfenv getmetatable setmetatable rawget rawset arenaHost"):gmatch("%w+") do
        assert(_G[name] == nil, name)
      end
      assert(not string.dump and not ("").dump and not math.randomseed and not os.exit)
      assert(not pcall(function() math.pi = 3 end))
      assert(math.mod(-7, 3) == -1 and table.getn({ 1, 2 }) == 2 and math.tau == 2 * math.pi and arg[0] == "a.bot")
      local list = { 4, 5, x = 1 }
      assert(values(list)() == 4)
      table.clear(list)
      assert(next(list) == nil)
      assert(ObjType.Robot == 13 and ObjType.Flag == 7 and ObjType.Seeker == 35 and Weapon.Railgun == 15 and Module.Armor == 6)
      assert(Event.CoreDestroyed == 16 and GameType.ZC == 8 and ModuleInfo[Module.Turbo].name == "Turbo")
      local mine = WeaponInfo[Weapon.Mine]
      assert(mine.classId == 5 and mine.minEnergy == 55000 and mine.projectileLifeTime == -1 and mine.canDamageTeammate)`,
      { engine },
    ));

  test("points are mutable values with operators", () =>
    tell(
      `local p = point.new(1, 2)
      assert(type(p) == "point" and tostring(p) == "point (1,2)" and tostring(point.new()) == "point (0,0)")
      assert(tostring(-(2 * p + point.one * point.new(3, 4) - { x = 1, y = 0 }) / 2) == "point (-2,-4)")
      assert(point.dot(p, p) == 5 and tostring(point.cross(p, point.one)) == "point (-1,0)")
      p.x, p.y = 3, 4
      assert(point.normalize(p) == p and p.x == 0.6 and point.normalize(point.zero).x == 0)
      near(point.angleTo(point.zero, { x = 0, y = 5 }), math.pi / 2)
      raises("point expected, got string", point.length, "far")`,
      { engine },
    ));

  test("timers fire in order once their time has strictly passed", () =>
    tell(
      `local fired, left = "", 2
      local function note(letter) return function() fired = fired .. letter end end
      Timer:scheduleOnce(note("c"), 66) Timer:scheduleOnce(note("a"), 10) Timer:scheduleOnce(note("b"), 10)
      hold(66) assert(fired == "ab")
      hold(33) assert(fired == "abc")
      Timer:scheduleRepeatWhileTrue(function() left = left - 1 return left > 0 end, 0)
      Timer:scheduleRepeating(note("r"), 50)
      hold(198) Timer:clear() hold(200)
      assert(fired == "abcrrr" and left == 0, fired)
      raises("function expected", Timer.scheduleOnce, Timer, "soon", 1)`,
      { engine },
    ));

  test("a script from 2010 plays with the old names", () => {
    const old = `
      function onTick(ship, elapsed) assert(ship == bot and elapsed == 33) end
      function getMove(ship)
        assert(GameInfo():getGameType() == BitmatchGame and TeamInfo(2):getName() == "Red" and ship:getTime() == 33)
        assert(WeaponInfo(WeaponBounce):getName() == "Bouncer" and TeleportType == 14 and ModuleBoost == 1)
        local enemy = bot:findItems(ShipType, RobotType)[1]
        if not enemy then return end
        assert(enemy:getTeamIndx() == 2 and enemy:getClassID() == RobotType and enemy:getLoc():equals(Point(400, 0)))
        assert(bot:hasLosPt(enemy:getLoc()) and bot:getWaypoint(enemy:getLoc()):x() == 400 and not getFiringSolution(nil))
        bot:activateModule(ModuleCloak) bot:setWeapon(WeaponTriple) bot:setWeaponIndex(1)
        bot:setAngle(bot:getFiringSolution(RobotType, enemy))
        bot:fire()
      end`;
    const { bots } = playBots([old, ""], { engine, seconds: 7 });
    expect(bots[0]).toMatchObject({ error: null, kills: 1 });
  });

  test("messages and data reach the others, as copies, and never the sender", () => {
    const listener = `
      function onMsgReceived(text, player, isGlobal) print(text, player:getName(), isGlobal) end
      function onDataReceived(data) print(data.place, data.act, pcall(data.ship.setAngle, data.ship, 1)) end
      subscribe(Event.MsgReceived) subscribe(Event.DataReceived)`;
    const { bots } = tell(
      `${listener}
      bot:globalMsg("all") bot:teamMsg(42) bot:privateMsg("you", "b")
      local place = point.new(1, 2)
      bf:sendData({ place = place, act = print, ship = bot })
      place.x = 9
      local loop = {} loop[1] = loop
      raises("botMessageSize", bf.sendData, bf, loop)`,
      { engine, others: [listener, listener] },
    );
    const data = expect.stringMatching(/^point \(1,2\)\tnil\tfalse\t.*only on your own ship/);
    expect(bots.map(({ log }) => log)).toEqual([
      ["all", "42", "you", "the end"],
      ["all\ta\ttrue", "you\ta\tfalse", data],
      ["all\ta\ttrue", "42\ta\tfalse", data],
    ]);
  });

  test("a bot hears of joins, zones, kills, scores and the end", () => {
    const { bots } = playBots(
      [
        `function onPlayerJoined(player) print("joined", player:getName()) end
        function onShipEnteredZone(ship, zone, kind, id) print("entered", ship == bot, kind, id) end
        function onShipKilled(ship, shot, shooter) print("killed", shot:getWeapon(), shooter == bot) end
        function onScoreChanged(change, team) print("score", change, team) end
        function onGameOver() print("over") end
        for name in ("PlayerJoined ShipEnteredZone ShipKilled ScoreChanged GameOver PlayerLeft"):gmatch("%w+") do subscribe(Event[name]) end
        function onTick() bot:fireWeapon(Weapon.Phaser) end`,
        `function getName() return "Target" end`,
      ],
      { engine, seconds: 60, level: `GameType 1 1\n${FACING}GoalZone!7 0 -50 -50 50 -50 0 50` },
    );
    expect(bots[0].log).toEqual([
      "cannot subscribe to PlayerLeft: there is no function onPlayerLeft",
      "joined\tTarget",
      "entered\ttrue\t15\t7",
      "killed\t7\ttrue",
      "score\t1\t1",
      "over",
    ]);
  });

  test("a shot that is gone says so", () =>
    tell(
      `bot:fireWeapon(Weapon.Phaser) hold(33)
      local shot = first(ObjType.Bullet)
      assert(isValid(shot) and shot:getRad() == 10 and shot:getVel().x == 600)
      hold(1200)
      assert(not isValid(shot))
      raises("Bullet that was removed", shot.getPos, shot)
      raises("Bullet that was removed", getFiringSolution, shot)
      raises("not equipped", bot.fireWeapon, bot, Weapon.Railgun)`,
      { engine },
    ));

  test("names are tidied and made unique", () => {
    const named = (name) => `function getName() return ${name} end`;
    const { bots } = playBots([named('"Zoë"'), named('"Zoë"'), named("nil"), named('"a\\nb\\27"')], { engine });
    expect(bots.map(({ name }) => name)).toEqual(["Zoë", "Zoë 2", "c", "a b"]);
  });
});

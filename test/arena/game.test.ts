import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/index.js";
import { FACING, playBots, stock, story, tell } from "./support.js";

const ARMOURY = "LoadoutZone -1 -50 -50 50 -50 50 50 -50 50\n";
const CORRIDOR = "BarrierMaker 50 -500 -125 900 -125\nBarrierMaker 50 -500 125 900 125\n";
/** It loses its spawn shield at once. */
const TARGET = story("bot:setThrust(1e-9, 0)");
const ENEMY = "local enemy = bf:findAllObjects(ObjType.Robot)[2] hold(33)";
const shootFor = (ms, weapon = "Phaser") => `hold(${ms}, function() bot:fireWeapon(Weapon.${weapon}) end)`;

describe.each(ENGINES)("on %s", (engine) => {
  const check = (name, level, body, others = []) =>
    test(name, () => tell(body, { engine, level: FACING + level, others }));

  check(
    "a ship speeds up, brakes, and drains its energy as in Bitfighter",
    "",
    `bot:setThrust(1, 0) hold(33) near(bot:getVel().x, 82.5)
    hold(300, function() bot:setThrust(5, 0) end) near(bot:getVel().x, 450)
    hold(330, function() bot:setThrust(1, 0) bot:fireModule(Module.Turbo) end) near(bot:getVel().x, 700)
    near(bot:getEnergy(), 1 - 330 * 13 / 100000)
    hold(330, function() bot:setThrust(0 / 0, 1 / 0) end) near(bot:getVel().x, 0)
    hold(3300, function() bot:fireModule(Module.Shield) end)
    assert(not bot:isModActive(Module.Shield) and bot:getEnergy() < 0.15)`,
  );

  check(
    "walls stop ships, shots and sight",
    "BarrierMaker 2 200 -300 200 300",
    `${ENEMY}
    assert(not bot:getFiringSolution(enemy) and not bot:canSeePoint(enemy:getPos()) and bot:findClosestEnemy() == enemy)
    assert(not bf:pointCanSeePoint(point.zero, enemy:getPos()) and bf:pointCanSeePoint(point.zero, { x = 190, y = 0 }))
    hold(3000, function() bot:setThrust(1, 0) bot:fireModule(Module.Turbo) bot:fireWeapon(Weapon.Phaser) end)
    assert(bot:getPos().x <= 175 and enemy:getHealth() == 1)`,
    [TARGET],
  );

  check(
    "waypoints lead through a narrow gap, and nowhere that is walled in",
    "BarrierMaker 20 200 330 200 900 -300 900 -300 -300 200 -300 200 270\nBarrierMaker 20 600 0 800 0 800 200 600 200 600 0",
    `assert(bot:getWaypoint(point.new(700, 100)) == nil)
    hold(4000, fly(400, 0)) near(point.distanceTo(bot:getPos(), point.new(400, 0)), 0, 30)`,
  );

  for (const [weapon, damage] of Object.entries({
    Phaser: 0.19,
    Bouncer: 0.15,
    Railgun: 0.7,
    Seeker: 0.21,
    Burst: 0.5,
  })) {
    check(
      `one ${weapon} shot does ${damage} damage`,
      ARMOURY,
      `bot:setLoadoutWeapon(1, Weapon.${weapon}) ${ENEMY}
      bot:setAngle(${weapon === "Seeker" ? 0.3 : 0}) ${shootFor(33, weapon)} hold(1200)
      near(enemy:getHealth(), 1 - ${damage})`,
      [TARGET],
    );
  }

  check(
    "a mine waits for its layer to leave, and then spares nobody",
    "",
    `${shootFor(33, "Mine")} hold(500) assert(first(ObjType.Mine))
    hold(1000, fly(-300, 0)) hold(1500, fly(22, 0))
    assert(not first(ObjType.Mine)) near(bot:getHealth(), 0.5)`,
  );

  check("a shield blocks all damage", "", `${ENEMY} ${shootFor(1500)} assert(enemy:getHealth() == 1)`, [
    "function onTick() bot:setThrust(1e-9, 0) bot:fireModule(Module.Shield) end",
  ]);

  check(
    "a cloak hides a ship from all but a sensor",
    `${ARMOURY}LoadoutZone 1 350 -50 450 -50 400 50`,
    `${ENEMY} hold(66) assert(not bot:findClosestEnemy() and not bot:getFiringSolution(enemy))
    bot:setLoadoutModule(1, Module.Sensor) hold(33) assert(bot:findClosestEnemy() == enemy)`,
    ["bot:setLoadoutModule(1, Module.Cloak) function onTick() bot:activateModule(Module.Cloak) end"],
  );

  check(
    "a dead ship comes back after a second and a half, and a repair item heals the hurt",
    "RepairItem 400 0 0",
    `${ENEMY} assert(first(ObjType.RepairItem):isVis())
    while enemy:isAlive() do ${shootFor(33)} end
    assert(not first(ObjType.RepairItem):isVis() and not bot:findClosestEnemy())
    hold(1450) assert(not enemy:isAlive()) hold(66) assert(enemy:getHealth() == 1)`,
    [TARGET],
  );

  check(
    "a turret shoots enemies until it is shot out, and then heals",
    `${CORRIDOR}Turret 1 300 -110 2`,
    `local turret = first(ObjType.Turret) near(turret:getPos().y, -99)
    bot:setAngle(turret:getPos())
    while turret:isActive() do bot:fireWeapon(Weapon.Phaser) bot:fireModule(Module.Shield) hold(33) end
    hold(7000) assert(turret:isActive() and bf:getGameInfo():getTeam(2):getScore() > 0)`,
  );

  for (const [team, passes] of [
    [0, true],
    [1, false],
  ]) {
    check(
      `a force field of team ${team} ${passes ? "lets a ship of team 0 through" : "stops team 0"}, and hides no waypoint`,
      `${CORRIDOR}ForceFieldProjector ${team} 200 -100`,
      `local goal = point.new(400, 0)
      assert(bot:getWaypoint(goal).x == 400 and not bot:canSeePoint(goal))
      hold(2000, fly(400, 0)) assert((bot:getPos().x > 200) == ${passes})`,
    );
  }

  check(
    "a neutral projector joins whoever repairs it",
    `${CORRIDOR}${ARMOURY}ForceFieldProjector -1 0 -100`,
    `local projector = first(ObjType.ForceFieldProjector) assert(not first(ObjType.ForceField))
    bot:setLoadoutModule(1, Module.Repair) hold(1000, fly(0, -50))
    hold(2000, function() bot:fireModule(Module.Repair) end)
    assert(projector:getTeamIndex() == 1 and first(ObjType.ForceField))`,
  );

  check(
    "a teleporter is the way out of a closed room",
    "BarrierMaker 20 -300 -300 300 -300 300 300 -300 300 -300 -300\nTeleporter -150 150 1000 1000",
    "hold(3000, fly(1200, 1000)) near(bot:getPos().x, 1200, 30)",
  );

  check(
    "a speed zone lines a ship up and throws it",
    "SpeedZone 200 0 200 100 1000 SnapEnabled",
    `while bot:getVel().y == 0 do bot:setThrust(1, 0) hold(33) end
    near(bot:getVel().y, 1500) near(bot:getPos().x, 200)`,
  );

  check(
    "a ship that rams another pushes it, and never passes into it",
    "BarrierMaker 50 600 -300 600 300",
    `${ENEMY} hold(3000, function() bot:setThrust(1, 0) assert(enemy:getPos().x - bot:getPos().x > 47) end)
    near(enemy:getPos().x, 551, 2)`,
    [TARGET],
  );

  for (const [type, score] of [
    ["Retrieve", 1],
    ["HTF", 2],
  ]) {
    check(
      `in ${type}, a flag is brought to a goal zone`,
      `${type}GameType 1 9\nFlagItem -1 0 300\nFlagItem -1 900 900\nGoalZone 0 -50 -350 50 -350 0 -200\nGoalZone 0 900 0 990 0 900 90`,
      `local flag, zone = first(ObjType.Flag), first(ObjType.GoalZone)
      hold(1500, fly(0, 300)) assert(bot:hasFlag() and not zone:hasFlag())
      hold(12000, fly(0, -300)) assert(flag:getCaptureZone() == zone and zone:hasFlag() and not bot:hasFlag())
      near(bf:getGameInfo():getLeadingScore(), ${score})`,
    );
  }

  test("a flag is carried, dropped and captured", () => {
    const { bots, winner } = tell(
      `local ours, theirs = unpack(bf:findAllObjects(ObjType.Flag))
      hold(1500, fly(0, 300)) assert(theirs:getShip() == bot and bot:getMountedItems()[1] == theirs)
      bot:dropItem() assert(not bot:hasFlag() and not theirs:isInInitLoc())
      hold(1000, fly(0, 300)) hold(2500, fly(0, -300))
      assert(theirs:isInInitLoc() and bf:getGameInfo():getTeam(1):getScore() == 1)`,
      { engine, level: `CTFGameType 1 3\n${FACING}FlagItem 0 0 -300\nFlagItem 1 0 300`, others: [""] },
    );
    expect([winner, bots[0].captures, bots[0].score]).toEqual(["Blue", 1, 5]);
  });
});

test("the stock bots fight and capture flags, in the same way on both engines", () => {
  const sources = ["raider", "hunter", "hunter", "sentry"].map((name) => stock(name));
  for (const [name, feat, seconds] of [
    ["crossfire", "kills", 12],
    ["citadels", "captures", 25],
  ]) {
    const results = [];
    for (const engine of ENGINES) {
      const { bots } = playBots(sources, { engine, level: stock(name, ".level"), seconds, strict: true });
      results.push(bots.map((bot) => ({ ...bot, fuel: undefined })));
    }
    expect(results[1]).toEqual(results[0]);
    expect(results[0].filter(({ error, shots }) => error !== null || shots === 0)).toEqual([]);
    expect(results[0][0][feat]).toBeGreaterThan(0);
  }
});

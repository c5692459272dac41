import { expect, test } from "vitest";
import { play } from "../../src/arena/index.js";
import { direct, FACING, IDLE, planOf, playBots, stock } from "./support.js";

const ALONE = "Team Blue 0 0 1\nSpawn 0 0 0\nSpawn 0 0 2000\nSpawn 0 0 4000\n";
const square = (x, y) => `${x - 50} ${y - 50} ${x + 50} ${y - 50} ${x + 50} ${y + 50} ${x - 50} ${y + 50}`;

test("in Nexus, flags from spawns and wrecks score more the more are brought in at once, while it is open", () =>
  void direct(
    `local heard = ""
    function onNexusOpened() heard = heard .. "o" end function onNexusClosed() heard = heard .. "c" end
    subscribe(Event.NexusOpened) subscribe(Event.NexusClosed)
    local function gather(ship)
      hold(550)
      for flag in values(bf:findAllObjects(ObjType.Flag)) do
        if isValid(flag) and not flag:isOnShip() then flag:setVel(at(0, 0)) put(ship, flag:getPos().x, flag:getPos().y) end
      end
    end
    put(a, -500, 0) put(b, -900, 0)
    local spawn = first(ObjType.FlagSpawn)
    hold(2000) assert(game:getFlagCount() == 1) spawn:spawnNow() spawn:setSpawnTime(0)
    gather(b) assert(b:getFlagCount() == 2 and b:getMountedItems()[1]:getFlagCount() == 2)
    b:setHealth(0) hold(33) assert(game:getFlagCount() == 3)
    gather(a) put(a, 1000, 1000)
    assert(a:getFlagCount() == 3 and not game:isNexusOpen()) scored("0 0")
    while not game:isNexusOpen() do hold(33) end
    near(getMachineTime(), 6000, 34) scored("60 0") assert(not a:hasFlag() and game:getNexusTimeLeft() == 2)
    hold(2100) assert(heard == "oc")
    first(ObjType.Nexus):setOpen(true) assert(game:isNexusOpen())`,
    { level: `NexusGameType 5 0.1 2 900\n${ALONE}NexusZone ${square(1000, 1000)}\nFlagSpawn -1 500 -900 2` },
  ));

test("in Rabbit, the flag scores at the level's rate until the winning score", () => {
  const level = "RabbitGameType 10 4 10 60\nTeam Blue 0 0 1\nSpawn 0 0 0\nFlagItem -1 200 0";
  const { bots } = playBots(["function onTick() bot:setThrustToPt(point.new(300, 0)) end"], { level, seconds: 15 });
  expect(bots[0].score).toBe(4);
});

test("in Rabbit, only fights with the rabbit hurt, each is worth 5, and a dropped flag goes home", () =>
  void direct(
    `local flag = first(ObjType.Flag)
    put(a, 0, 500) put(b, 200, 500) put(c, 0, 700)
    shoot(a, b, 1000) assert(b:getHealth() == 1) hold(400)
    put(a, 900, 900) put(a, 0, 500) shoot(a, b, 1200) scored("5 0 0")
    shoot(c, a, 1200) scored("5 0 5") assert(not flag:isInInitLoc())
    hold(3000) assert(flag:isInInitLoc() and flag:getPos().x == 900)`,
    { level: `RabbitGameType 5 99 3 1\n${ALONE}FlagItem -1 900 900`, bots: [IDLE, IDLE, IDLE] },
  ));

test("in Core, the team that destroys the other's last core wins", () => {
  const gunner = `function onTick() bot:setAngle(0) bot:fireWeapon(Weapon.Phaser) end
    function onCoreDestroyed(core) print(core:getTeamIndex(), core:getCurrentHealth()) end subscribe(Event.CoreDestroyed)`;
  const level = `CoreGameType 10\n${FACING.replace("400 0", "0 3000")}CoreItem 0 5 -2000 0\nCoreItem 1 5 350 0`;
  expect(playBots([gunner, IDLE], { level, seconds: 120 })).toMatchObject({
    winner: "Blue",
    teams: [{ score: 1 }, { score: 0 }],
    bots: [{ log: ["2\t0"] }, {}],
  });
});

test("a core ignores its own team, loses one panel at a time, and its team's players move on when it is gone", () =>
  void direct(
    `local core = bf:findObjectById(7) core:setRotationSpeed(0)
    put(a, 0, 1010) put(b, 600, 1010)
    shoot(b, core, 600) assert(core:getCurrentHealth() == 5)
    shoot(a, core, 2000) near(core:getCurrentHealth(), 4.5)
    function onPlayerTeamChanged(player) moved = player end subscribe(Event.PlayerTeamChanged)
    core:setRotationSpeed(7) core:setFullHealth(1)
    while isValid(core) do shoot(a, core, 33) end
    assert(moved == b:getPlayerInfo() and b:getTeamIndex() == 3) scored("2 0 1 0 0")`,
    {
      level: `CoreGameType 10 RedistLoser\n${FACING}Team Green 0 1 0
        CoreItem!7 1 5 300 1000\nCoreItem 0 5 -900 0\nCoreItem 0 5 -900 900\nCoreItem 2 5 -900 -900`,
    },
  ));

test("a way leads round a core, up to one, and through one that blocks the only door", () =>
  void direct(
    `put(a, 0, -1000)
    assert(math.abs(a:getWaypoint(at(600, -1000)).y + 1000) > 100 and a:getWaypoint(at(300, -1000)).x == 300)
    put(a, 0, 1000) assert(a:getWaypoint(at(600, 1000)).x == 600)`,
    {
      level: `${FACING}CoreItem -1 5 300 -1000\nCoreItem -1 5 300 1000\nBarrierMaker 20 300 900 300 700 900 700 900 1300 300 1300 300 1100`,
    },
  ));

test("a way leads through a door in a thick wall that is barely wider than a ship", () =>
  void direct("put(a, 0, 1300) assert(a:getWaypoint(at(700, 1200)))", {
    level: `${FACING}BarrierMaker 100 300 975 300 700 900 700 900 1400 300 1400 300 1026`,
  }));

test("in Soccer, a goal is 1 for the team and 5 for the bot, an own goal is the others', and the ball comes back", () =>
  void direct(
    `local ball = first(ObjType.SoccerBallItem)
    put(a, 0, 1000) hold(1000, function() a:setThrust(1, 0) end) hold(700) scored("1 0 5 0")
    put(a, 0, 0) hold(1600) assert(ball:getPos().x == 250 and ball:getVel().x == 0)
    put(b, 0, 1000) while game:getTeam(1):getScore() == 1 do shoot(b, ball, 33) end
    scored("2 0 5 -5")`,
    { level: `SoccerGameType 10 9\n${FACING}SoccerBallItem 250 1000\nGoalZone 1 400 400 1500 400 1500 1600 400 1600` },
  ));

test("in Zone Control, the flag's carrier takes zones, and taking them all starts again", () =>
  void direct(
    `local flag, zone = first(ObjType.Flag), first(ObjType.GoalZone)
    put(a, 0, 1000) scored("0 0 0 0")
    put(a, 0, -500) put(a, 0, 1000) scored("1 0 1 0") assert(zone:getTeamIndex() == 1)
    a:dropItem() put(a, 0, 0) hold(500) put(b, 0, 1000) scored("0 1 1 1")
    put(b, 500, 1070) scored("0 2 1 2")
    assert(zone:getTeamIndex() == Team.Neutral and flag:isInInitLoc() and not b:hasFlag())`,
    {
      level: `ZoneControlGameType 5 9\n${FACING}FlagItem -1 0 -500\nGoalZone -1 ${square(0, 1000)}\nGoalZone -1 ${square(500, 1000)}`,
    },
  ));

test("a flag goes home to any of its spawns, unless it is locked to its own", () =>
  void direct(
    `for flag in values(bf:findAllObjects(ObjType.Flag)) do
      local homes, count = {}, 0
      for _ = 1, 12 do
        hold(500) put(a, flag:getPos().x, flag:getPos().y) put(a, 0, 1000)
        if not homes[flag:getPos().x] then homes[flag:getPos().x], count = true, count + 1 end
      end
      assert(count == (flag:getId() == 5 and 1 or 2))
    end`,
    {
      level: `ZoneControlGameType 5 99\n${FACING}FlagItem -1 0 -500\nFlagItem!5 -1 300 -500 SpawnLock\nFlagSpawn -1 600 -500\nGoalZone -1 ${square(0, 1000)}`,
    },
  ));

test("an asteroid comes from its spawn, splits when it is shot, and wrecks a ship", () =>
  void direct(
    `hold(1000) local rock = first(ObjType.Asteroid) first(ObjType.AsteroidSpawn):setSpawnTime(0)
    near(point.length(rock:getVel()), 250) near(rock:getRad(), 71.2)
    put(rock, 0, 300) while rock:getSizeIndex() == 1 do shoot(a, rock, 33) end
    assert(#bf:findAllObjects(ObjType.Asteroid) == 2) near(rock:getRad(), 35.6)
    put(rock, 390, 0) assert(not b:isAlive()) scored("0 -1 0 -1")`,
    { level: `${FACING}AsteroidSpawn 0 3000 1` },
  ));

test("a slip zone takes away a ship's grip", () =>
  void direct(
    "hold(33, function() a:setThrust(1, 0) b:setThrust(1, 0) end) near(a:getVel().x / b:getVel().x, 0.25, 1e-6)",
    {
      level: `${FACING}SlipZone 0.25 ${square(0, 0)}`,
    },
  ));

test("a spy bug shows its own side what is near it", () =>
  void direct(
    `a:setLoadoutNow(Module.Sensor, Module.Shield, Weapon.Phaser, Weapon.Burst, Weapon.Triple)
    put(a, 5000, 0) a:fireModule(Module.Sensor) hold(33) put(a, 0, 0) put(b, 5400, 0) put(c, -9000, 0)
    assert(a:findClosestEnemy() == b and c:findVisibleObjects(ObjType.Robot)[1] == b)
    put(b, 5600, 0) assert(not a:findClosestEnemy())
    put(b, -5000, 0) put(a, 5000, 100) assert(not b:findClosestEnemy())`,
    { bots: [IDLE, IDLE, IDLE] },
  ));

const WORKSHOP = `${FACING}BarrierMaker 50 -500 -125 900 -125\nBarrierMaker 50 -500 125 900 125\n`;
const ENGINEER = `local Build = EngineerBuildObject
  a:setLoadout(Module.Engineer, Module.Shield, Weapon.Phaser, Weapon.Burst, Weapon.Triple) hold(33)
  local function build(what, angle)
    bf:addItem(ResourceItem.new(a:getPos())) hold(66) a:setEnergy(1) a:setAngle(angle)
    return a:engineerDeployObject(what)
  end`;

test("an engineer builds turrets, force fields and teleporters, which give their resource back when destroyed", () =>
  void direct(
    `${ENGINEER} put(b, 3000, 0) put(a, 0, -40)
    assert(build(Build.ForceFieldProjector, -math.pi / 2) and a:getEnergy() == 0.25 and #a:getMountedItems() == 0)
    assert(first(ObjType.ForceField):getTeamIndex() == 1 and not a:engineerDeployObject(Build.Turret))
    put(a, 0, 40) assert(not build(Build.ForceFieldProjector, math.pi / 2))
    put(a, 200, -30) a:setAngle(-math.pi / 2) assert(a:engineerDeployObject(Build.Turret))
    local turret = first(ObjType.Turret) assert(turret:getOwner() == a:getPlayerInfo() and turret:getEngineered())
    put(a, -300, 0) put(b, 400, 50) hold(2500) assert(a:getPlayerInfo():getScore() >= 1)
    turret:setHealth(0) assert(not first(ObjType.Turret) and first(ObjType.ResourceItem))

    put(a, 0, 1000) assert(build(Build.Teleporter, 0))
    a:fireWeapon(Weapon.Phaser) hold(33) assert(a:getEnergy() > 0.25)
    put(a, 0, 2000) assert(a:engineerDeployObject(Build.TeleporterExit))
    put(a, 99, 1000) near(a:getPos().y, 2000)
    local gate = first(ObjType.Teleporter) hold(1500) put(b, 400, 1000) while isValid(gate) do shoot(b, gate, 33) end`,
    { level: `Specials Engineer\n${WORKSHOP}LoadoutZone 0 ${square(0, 0)}` },
  ));

test("nothing is built on a level without Engineer", () =>
  void direct(`${ENGINEER} put(a, 0, -30) assert(not build(Build.Turret, -math.pi / 2) and a:getMountedItems()[1])`, {
    level: `${WORKSHOP}LoadoutZone 0 ${square(0, 0)}`,
  }));

test.each([
  ["pitch", "SoccerBallItem"],
  ["warren", "FlagItem"],
  ["harvest", "FlagItem"],
  ["siege", "CoreItem"],
  ["outposts", "FlagItem"],
  ["hoard", "FlagItem"],
  ["salvage", "FlagItem"],
])("on %s the stock raider scores, and the replay shows a %s", (name, kind) => {
  const plan = planOf([stock("raider"), IDLE], { level: stock(name, ".level"), seconds: 40, strict: true });
  const { result, replay } = play(plan, { replaySize: 1 });
  expect(plan.level.warnings).toEqual([]);
  expect(result.winner).toBe(result.teams[0]?.name ?? "Raider");
  expect(replay.pictures.some(({ sprites }) => sprites.some(([shown]) => shown === kind))).toBe(true);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { contains, Match, parseLevel } from "../../src/arena/index.js";
import { barrierPolygons } from "../../src/arena/space/barrier.js";
import { planOf, stock } from "./support.js";

test("coordinates follow the grid size, and widths do not", () => {
  const level = parseLevel(
    'HuntersGameType 2 1 30 500\nGridSize 100\nLevelName "Two  words" more\nBarrierMaker!4 50 0 0 2 0',
    "a",
  );
  expect(level).toMatchObject({ name: "Two  words more", minutes: 2, winningScore: 500, plans: [{ id: 4 }] });
  expect(
    [
      { x: 199, y: 24 },
      { x: 201, y: 0 },
      { x: 100, y: 26 },
    ].map((point) => contains(barrierPolygons(level.plans[0].points, level.plans[0].traits.width)[0], point)),
  ).toEqual([true, false, false]);
});

test("a line that cannot be used is skipped with a warning that says why", () => {
  const { plans, warnings } = parseLevel(
    "# note\nSpawn 0 1 x\nPolyWall 0 0 1 1\nconstructor 1\nSpawn 0 1e9 0\nSpawn 0 1 1",
    "a.level",
  );
  expect(plans).toHaveLength(1);
  expect(warnings).toEqual([
    'a.level:2: skipped Spawn: its y must be a number, not "x"',
    "a.level:3: skipped PolyWall: it needs at least 3 points",
    "a.level:4: skipped constructor: the keyword is unknown",
    "a.level:5: skipped Spawn: it lies more than 10000000 units from the origin",
  ]);
  expect(() => parseLevel("function main() end", "a.bot")).toThrow("a.bot is not a level");
});

test("no ship ever gets into a wall, however it is flown or thrown", () => {
  const reckless = `local angle = 0
    function onTick()
      if math.random() < 0.05 then angle = math.random() * math.tau end
      bot:setThrust(1, angle) bot:setAngle(angle) bot:fireModule(Module.Turbo) bot:fireWeapon(Weapon.Burst)
    end`;
  const level = `${stock("citadels", ".level")}SpeedZone -700 0 -600 30 5000`;
  const staysOut = fc.property(fc.nat(), (seed) => {
    const match = Match.start(planOf(Array(8).fill(reckless), { level, seed, seconds: 20 }));
    const walls = match.game.things.filter(({ kind }) => /Barrier|PolyWall/.test(kind)).flatMap(({ solids }) => solids);
    while (!match.isOver) {
      match.step();
      const strays = match.game.ships.filter(
        (ship) => !(Math.abs(ship.x) < 1600 && Math.abs(ship.y) < 750) || walls.some((wall) => contains(wall, ship)),
      );
      expect(strays.length).toBe(0);
    }
  });
  fc.assert(staysOut, { seed: 1, numRuns: 4 });
});

test("old levels load: their navigation zones pass in silence, and their names for things are understood", () => {
  const zones = Array.from({ length: 30 }, (_, x) => `BotNavMeshZone ${x} 0 ${x + 1} 0 ${x + 1} 1 ${x} 1`);
  const old = ["GameType 10 8", "BotsPerTeam 2", "HuntersFlagItem -1 1 0", "HuntersNexusObject 1 1 30 20", "Script"];
  const { plans, warnings } = parseLevel([...old, ...zones].join("\n"), "a");
  expect(warnings).toEqual([]);
  expect(plans.map(({ kind }) => kind)).toEqual(["FlagItem", "NexusZone"]);
  expect(plans[1].points[0]).toEqual({ x: 225, y: 235 });
});

test("keywords are read in any case where Bitfighter does so, and lines that fail alike get one warning", () => {
  const text =
    "levelformat 2\nctfGameType 3 2\nTEAM A 0 0 1\nteamchange 0 1 0 0\nspecials ENGINEER\npolywall 0 0 9 0 9 9";
  const level = parseLevel(`${text}\ntestitem 0 0\ntestitem 1 1\nGameType 1 1`, "a");
  expect(level).toMatchObject({
    gameType: { name: "CTF" },
    engineer: "on",
    teams: [{ colour: 0xff0000 }],
    plans: [{ kind: "PolyWall" }],
  });
  expect(level.warnings).toEqual([
    "a:7: skipped testitem: the keyword must be written TestItem (and 1 more like it)",
    "a:9: skipped GameType: the level has a game type already",
  ]);
});

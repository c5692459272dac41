/** How much faster than real time the arena runs. */

import { readFileSync } from "node:fs";
import { Match, parseLevel } from "../../src/arena/index.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { ENGINES, type EngineName } from "../../src/index.js";
import { stockPath } from "../../src/node/contest/stock.js";
import { printTable } from "../report.js";

const GAME_SECONDS = Number(process.argv[2] ?? 60);
const TARGET = 15;

/** It chases the nearest enemy, and fires whenever it has a shot. */
const SIMPLE_BOT = Buffer.from(`
  function onTick()
    local enemy = bot:findClosestEnemy(-1)
    if not enemy then return end
    bot:setThrustToPt(enemy:getPos())
    local angle = bot:getFiringSolution(enemy)
    if angle then
      bot:setAngle(angle)
      bot:fireWeapon(Weapon.Phaser)
    end
  end`);

function measure(label: string, count: number, source: Uint8Array, levelName: string, engine: EngineName) {
  // Without a winning score, every match lasts the same time.
  const level = { ...parseLevel(readFileSync(stockPath(levelName, ".level"), "utf8"), levelName), winningScore: 0 };
  const entrants = Array.from({ length: count }, () => ({ file: "bench.bot", source }));
  const match = Match.start({
    level,
    entrants,
    engine,
    seed: 1,
    seconds: GAME_SECONDS,
    limits: DEFAULT_SETTINGS,
  });
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
  while (!match.isOver) {
    match.step();
    match.takeLog();
  }
  const [elapsed, cpu] = [performance.now() - start, process.cpuUsage(cpuBefore)];
  const { bots } = match.result;
  const failed = bots.find(({ error }) => error !== null);
  if (failed) throw new Error(`A bot failed, so the time means nothing: ${failed.error}`);
  match.close();
  const speedOver = (milliseconds: number): string => `${(match.game.time / milliseconds).toFixed(1)}×`;
  const kills = bots.reduce((sum, bot) => sum + bot.kills, 0);
  return [`${count} ${label}`, engine, speedOver(elapsed), speedOver((cpu.user + cpu.system) / 1000), String(kills)];
}

const rows = [["Bots", "Engine", "Speed", "By CPU time", "Kills"]];
for (const engine of ENGINES) rows.push(measure("simple bots", 100, SIMPLE_BOT, "crossfire", engine));
rows.push(measure("raiders, finding paths", 10, readFileSync(stockPath("raider", ".bot")), "citadels", "jit"));
console.log(
  `${GAME_SECONDS} s of game time, against real time. The target is ${TARGET}× for 100 simple bots on jit.\n`,
);
printTable(rows);

/** A seeded match between two bots, saved and restored half way. It gives all that could differ between runtimes. */

const TICKS = 40;

const SCRIPT = `
  local waypoints = { ${Array.from({ length: 1500 }, (_, index) => `{ x = ${index % 89}, y = ${index / 7} }`)} }
  local seen = setmetatable({}, { __mode = "k" })
  function think()
    for turn = 1, math.huge do
      local goal, sum = waypoints[math.random(#waypoints)], 0
      for step = 1, 3000 do sum = sum + math.sin(step * goal.x) ^ 2 + math.exp(-step / 500) * math.log(step) end
      seen[goal] = sum
      local names = {}
      for key in pairs({ [goal] = 1, ["café"] = 2, [sum] = 3, [turn] = 4 }) do names[#names + 1] = tostring(key) end
      move(math.atan2(goal.y, goal.x), ("%.17g %s"):format(sum, table.concat(names, " ")))
      if turn % 3 == 0 then move(0, select(2, pcall(string.rep))) end
      coroutine.yield()
    end
  end`;

const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

export async function playMatch(Sandbox) {
  const moves = [];
  const optionsOf = (seed) => ({
    seed,
    fuel: 40_000,
    globals: { move: (...args) => void moves.push([seed, ...args]) },
  });
  let bots = [1, 2].map((seed) => new Sandbox(optionsOf(seed)));
  for (const bot of bots) {
    let outcome = bot.load(SCRIPT, "bot.lua");
    while (outcome.status !== "finished") {
      if (outcome.status === "failed") throw outcome.error;
      outcome = outcome.status === "waiting" ? await bot.settle() : bot.tick();
    }
  }
  const [ticks, saves] = [[], []];
  for (let tick = 1; tick <= TICKS; tick++) {
    for (const bot of bots) ticks.push(`${bot.tick("think").status} ${bot.fuelUsed}`);
    if (tick % (TICKS / 2) !== 0) continue;
    const snapshots = bots.map((bot) => bot.snapshot());
    saves.push(...snapshots.map(hex));
    bots = snapshots.map((bytes, index) => Sandbox.restore(bytes, optionsOf(index + 1)));
  }
  return { moves, ticks, saves };
}

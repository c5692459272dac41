import { describe, expect, test } from "vitest";
import { screenText } from "../../src/computer/terminal/index.js";
import { ENGINES } from "../../src/lua/index.js";
import { WorldFile } from "../../src/node/storage/index.js";
import { TurtleMap } from "../../src/world/map.js";
import { bootStation, bootTestSite } from "../support/site.js";

const carrying = (counts) => ({ items: Object.entries(counts).map(([name, count]) => ({ name, count })) });

describe.each(ENGINES)("a turtle on %s", (engine) => {
  const boot = (spec, options) => bootStation({ id: 0, kind: "turtle", ...spec }, { engine, ...options });
  const holdings = ({ station }) => station.inventory.stacks.map(({ name, count }) => `${count} ${name.split(":")[1]}`);

  test("moves for one fuel and eight ticks, and looks for one tick", async () => {
    const turtle = await boot({ fuel: 10 });
    const [moving, looking, fuel] = await turtle.run(`
      turtle.turnRight()
      local start = os.clock()
      turtle.forward() turtle.up() turtle.back() turtle.back() turtle.detect()
      local moved = os.clock()
      turtle.detect() turtle.select(2)
      return moved - start, os.clock() - moved, turtle.getFuelLevel()`);
    expect([moving.toFixed(2), looking.toFixed(2), fuel]).toEqual(["2.00", "0.10", 6]);
    expect(turtle.station.position).toEqual([-1, 65, 0]);
  });

  test("says what it has equipped", async () => {
    const turtle = await boot(carrying({ diamond_pickaxe: 1 }));
    const program = `
      turtle.select(2) turtle.equipLeft()
      local before = turtle.getEquippedLeft()
      turtle.select(1) turtle.equipLeft()
      return before == nil, turtle.getEquippedLeft().name, turtle.getEquippedLeft().count`;
    expect(await turtle.run(program)).toEqual([true, "minecraft:diamond_pickaxe", 1]);
  });

  test("drops items that a command computer's selectors find", async () => {
    const { computers } = await bootTestSite({
      engine,
      computers: [
        { id: 0, kind: "turtle", ...carrying({ coal: 1 }) },
        { id: 1, kind: "command", position: [9, 64, 0] },
      ],
    });
    await computers[0].run(`turtle.drop()`);
    const program = `
      return commands.getDimension(), commands.getEntities("@e[type=item]")[1].displayName,
        #commands.getEntities("@e[distance=..3]"), commands.getEntity("@p") == nil, (pcall(commands.getEntities, "@x"))`;
    expect(await computers[1].run(program)).toEqual(["minecraft:overworld", "Coal", 0, true, false]);
  });

  test("is answered even while its queue is full", async () => {
    const turtle = await boot({}, { settings: { eventQueue: 16 } });
    const program = `
      local turned
      parallel.waitForAll(function() turned = turtle.turnLeft() end, function()
        for _ = 1, 20 do os.queueEvent("modem_message") os.queueEvent("turtle_response") end
        local start = os.clock()
        repeat until os.clock() > start + 0.05
      end)
      return turned`;
    expect(await turtle.run(program)).toEqual([true]);
  });

  test.each([
    ["down()", {}, "Movement obstructed"],
    ["forward()", { fuel: 0 }, "Out of fuel"],
    ["up()", { position: [0, 319, 0] }, "Too high to move"],
    ["dig()", {}, "Nothing to dig here"],
    ["digDown()", { position: [0, -63, 0] }, "Cannot break unbreakable block"],
    ["digDown()", { left: "sword" }, "Cannot break block with this tool"],
    ['digDown("right")', {}, "No tool to dig with"],
    ["attack()", {}, "Nothing to attack here"],
    ["attack()", { left: "none" }, "No tool to attack with"],
    ["inspect()", {}, "No block to inspect"],
    ["place()", {}, "No items to place"],
    ["placeDown()", carrying({ dirt: 1 }), "Cannot place block here"],
    ["place()", carrying({ coal: 1 }), "Cannot place item here"],
    ["drop()", {}, "No items to drop"],
    ["suck()", {}, "No items to take"],
    ["refuel()", {}, "No items to combust"],
    ["refuel()", carrying({ dirt: 1 }), "Items not combustible"],
    ["transferTo(2)", carrying({ dirt: 1, coal: 1 }), "No space for items"],
    ["equipRight()", carrying({ dirt: 1 }), "Not a valid upgrade"],
    ["craft()", { right: "workbench", ...carrying({ dirt: 1 }) }, "No matching recipes"],
  ])("%s fails in the game's words (%#)", async (call, spec, message) => {
    expect(await (await boot(spec)).run(`return turtle.${call}`)).toEqual([false, message]);
  });

  test("raises on slots and counts out of range", async () => {
    const turtle = await boot();
    await expect(turtle.run("turtle.select(17)")).rejects.toThrow("Slot number 17 out of range");
    await expect(turtle.run("turtle.drop(65)")).rejects.toThrow("Item count 65 out of range");
    await expect(turtle.run("turtle.refuel(-1)")).rejects.toThrow("Refuel count -1 out of range");
  });

  test("digs, collects from the selected slot onward, and places", async () => {
    const turtle = await boot({}, { terrain: "plain" });
    expect(
      await turtle.run(`
        turtle.select(3)
        for _ = 1, 5 do turtle.digDown() turtle.down() end
        turtle.placeUp()
        return turtle.getItemDetail(4), turtle.getItemSpace(), turtle.compareUp(), turtle.compare(),
          select(2, turtle.inspect()).name`),
    ).toEqual([{ name: "minecraft:cobblestone", count: 1 }, 61, true, false, "minecraft:stone"]);
  });

  test("gravel falls into the space that it digs", async () => {
    const blocks = [{ block: "gravel", at: [0, 64, -1], to: [0, 66, -1] }];
    const { computers } = await bootTestSite({ engine, project: { computers: [{ kind: "turtle" }], blocks } });
    expect(await computers[0].run("local n = 0 while turtle.dig() do n = n + 1 end return n")).toEqual([3]);
  });

  test("burns only the fuel that fits, and keeps the bucket", async () => {
    const turtle = await boot({ colour: false, fuel: 18_900, ...carrying({ lava_bucket: 1, coal: 5 }) });
    expect(await turtle.run("turtle.refuel() turtle.select(2) turtle.refuel() return turtle.getFuelLevel()")).toEqual([
      20_000,
    ]);
    expect(holdings(turtle)).toEqual(["1 bucket", "3 coal"]);
  });

  test("uses a chest, sees it as a peripheral as it turns, and gets its contents by digging it", async () => {
    const turtle = await boot(carrying({ chest: 1, coal: 10 }));
    expect(
      await turtle.run(`
        turtle.place() turtle.select(2) turtle.drop(7) turtle.suck(2) turtle.turnLeft()
        return peripheral.getNames(), peripheral.call("right", "list")`),
    ).toEqual([["right"], [{ name: "minecraft:coal", count: 5 }]]);
    expect(await turtle.run("turtle.turnRight() turtle.dig() return peripheral.getNames()")).toEqual([[]]);
    expect(holdings(turtle)).toEqual(["10 coal", "1 chest"]);
  });

  test("fills a chest in the world that a computer reads along a cable", async () => {
    const specs = [{ kind: "turtle", ...carrying({ coal: 2 }) }, { peripherals: { back: { type: "wired_modem" } } }];
    const cables = { main: { store: { type: "chest", at: [0, 64, -1] } } };
    const { computers } = await bootTestSite({ engine, project: { computers: specs, cables } });
    await computers[0].run("turtle.drop()");
    expect(await computers[1].run(`return peripheral.call("store", "list")[1].count`)).toEqual([2]);
  });

  test("picks up what it dropped on the ground", async () => {
    const turtle = await boot(carrying({ coal: 10 }));
    expect(await turtle.run("turtle.drop(4) turtle.suck(3) return turtle.getItemCount()")).toEqual([9]);
  });

  test("crafts planks and then sticks, anywhere in its grid", async () => {
    const turtle = await boot({ right: "workbench", ...carrying({ oak_log: 2 }) });
    await turtle.run(`
      assert(turtle.craft())
      turtle.transferTo(12, 4) turtle.transferTo(16, 4)
      assert(turtle.craft(3))`);
    expect(holdings(turtle)).toEqual(["12 stick", "1 oak_planks", "1 oak_planks"]);
  });

  test("swaps its pickaxe for a modem", async () => {
    const turtle = await boot(carrying({ "computercraft:wireless_modem_normal": 1 }));
    expect(await turtle.run(`turtle.equipLeft() return peripheral.call("left", "isWireless")`)).toEqual([true]);
    expect(holdings(turtle)).toEqual(["1 diamond_pickaxe"]);
  });

  test("blocks another turtle, and can hand it items", async () => {
    const specs = [
      { kind: "turtle", ...carrying({ coal: 3 }) },
      { kind: "turtle", position: [0, 64, -1] },
    ];
    const { computers } = await bootTestSite({ engine, computers: specs });
    expect(await computers[0].run(`return turtle.drop(), peripheral.getType("front"), turtle.forward()`)).toEqual([
      true,
      "turtle",
      false,
      "Movement obstructed",
    ]);
    expect(await computers[1].run("return turtle.getItemCount()")).toEqual([3]);
  });

  test("hears once of each change to its inventory, whoever makes it", async () => {
    const wired = { peripherals: { back: { type: "wired_modem" } } };
    const cables = { main: { store: { type: "chest", ...carrying({ coal: 5 }) } } };
    const project = { computers: [{ kind: "turtle", ...wired }, wired], cables };
    const [turtle, other] = (await bootTestSite({ engine, project })).computers;
    const heard = turtle.run(`
      local count = 0
      parallel.waitForAny(
        function() while os.pullEvent("turtle_inventory") do count = count + 1 end end,
        function() turtle.turnLeft() turtle.digDown() turtle.transferTo(5) sleep(2) end)
      return count, turtle.getItemCount(1)`);
    await turtle.advance({ seconds: 1.5 });
    await other.run(`peripheral.call("store", "pushItems", "turtle_0", 1)`);
    expect(await heard).toEqual([3, 5]);
  });

  test("stops digging when the world is at its limit", async () => {
    const turtle = await boot({}, { settings: { worldBlocks: 1 } });
    const [dug, message] = await turtle.run("turtle.digDown() turtle.down() return turtle.digDown()");
    expect([dug, message]).toEqual([false, "Too many changed blocks"]);
    expect(turtle.advice).toContain("worldBlocks");
  });

  test("is found again after a restart, with its tunnel, its chest and a floppy", async () => {
    const world = WorldFile.open(":memory:", { now: () => 0, create: true });
    const spec = { peripherals: { right: { type: "drive", disk: 0 } } };
    const first = await boot({ ...spec, ...carrying({ chest: 1, coal: 9 }) }, { store: world, seed: 5 });
    await first.run(`
      turtle.digDown() turtle.down() turtle.placeUp() turtle.select(2) turtle.dropUp(4) turtle.turnLeft()
      disk.setLabel("right", "Log") fs.makeDir("disk/day1")`);
    first.site.close();

    const second = await boot(spec, { store: world, seed: 6 });
    expect(second.site.world.terrain.seed).toBe(5);
    expect(second.station.turtle.state).toMatchObject({ position: [0, 63, 0], facing: "west", fuel: 19_999 });
    expect(
      await second.run(
        `return turtle.getItemCount(), peripheral.call("top", "list")[1].count, disk.getLabel("right"), fs.list("disk")`,
      ),
    ).toEqual([5, 4, "Log", ["day1"]]);
  });

  test("keeps its pickaxe when it is restarted with a modem on that side", async () => {
    const world = WorldFile.open(":memory:", { now: () => 0, create: true });
    const first = await boot({}, { store: world });
    await first.run("turtle.up()");
    first.site.close();
    const { station } = await boot({ peripherals: { left: { type: "modem" } } }, { store: world });
    expect(station.turtle.state).toMatchObject({ position: [0, 65, 0], right: "minecraft:diamond_pickaxe" });
  });

  test("its map follows it", async () => {
    const turtle = await boot(carrying({ chest: 1 }));
    const map = new TurtleMap(turtle.station.turtle, { width: 30, height: 4 });
    await turtle.run("turtle.place() turtle.turnRight() turtle.forward()");
    expect(map.terminal.line(0).slice(12, 14)).toBe("[]");
    expect(map.terminal.line(1).slice(14, 16)).toBe("\x10\x10");
    expect(screenText(map.terminal)).toContain("1, 64, 0 east  fuel 19999");
  });
});

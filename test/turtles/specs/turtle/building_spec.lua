local plot = require("plot")(_ENV)
local AHEAD, BELOW = plot.AHEAD, plot.BELOW

describe("a block that a turtle places", function()
  it("faces as it does in the game", function()
    plot.put({ 0, 0, -2 }, "stone")
    local states = {
      furnace = { facing = "south", lit = false }, oak_stairs = { facing = "north", half = "bottom" },
      oak_log = { axis = "z" }, hopper = { facing = "north" }, ladder = { facing = "south" },
      lever = { face = "wall", facing = "south" }, oak_slab = { type = "bottom" }, lantern = { hanging = false },
    }
    for block, state in pairs(states) do
      plot.hold(block)
      turtle.place()
      expect(plot.look(AHEAD)).toBeBlock(block, state)
      turtle.dig()
    end
  end)

  it("needs its support, and drops when that goes", function()
    plot.hold("torch")
    expect({ turtle.placeUp() }).toEqual { false, "Cannot place block here" }
    plot.put({ 0, 0, -2 }, "stone")
    turtle.place()
    expect(plot.look(AHEAD)).toBeBlock("wall_torch", { facing = "south" })
    plot.dig { 0, 0, -2 }
    expect(plot.look(AHEAD).litter).toEqual { { name = "minecraft:torch", count = 1 } }
  end)

  it("may be of two blocks, or join the one that is there", function()
    plot.hold("oak_door")
    turtle.place()
    expect(plot.look { 0, 1, -1 }).toBeBlock("oak_door", { half = "upper" })
    turtle.dig()
    expect(plot.look { 0, 1, -1 }).toBeBlock("air")
    plot.hold("candle", 5)
    repeat until not turtle.place()
    expect(plot.look(AHEAD)).toBeBlock("candle", { candles = 4 })
  end)

  it("keeps its text, if it is a sign", function()
    plot.hold("oak_sign")
    turtle.place("Way out\nof the deepest mine")
    expect(plot.look(AHEAD).text).toEqual { "", "Way out", "of the deepest ", "" }
  end)

  it("falls, if it is sand", function()
    turtle.up()
    plot.hold("sand")
    turtle.place()
    expect(plot.look(AHEAD)).toBeBlock("sand")
  end)

  it("is described with all its tags", function()
    plot.put(AHEAD, "deepslate_iron_ore")
    local tags = select(2, turtle.inspect()).tags
    for tag in ("iron_ores mineable/pickaxe needs_stone_tool overworld_carver_replaceables"):gmatch("%S+") do
      expect(tags["minecraft:" .. tag]).toBe(true)
    end
  end)
end)

describe("water", function()
  it("runs seven blocks, washes plants away, and dries up without its source", function()
    plot.put({ 2, 0, -1 }, "poppy")
    plot.hold("water_bucket")
    turtle.place()
    skip(3)
    expect(plot.look { 7, 0, -1 }).toBeBlock("water", { level = 7 })
    expect(plot.look { 8, 0, -1 }).toBeBlock("air")
    expect(plot.look { 2, 0, -1 }).toBeBlock("water")
    expect(turtle.place()).toBe(true)
    expect(plot.carried()).toEqual { water_bucket = 1 }
    skip(5)
    expect(plot.look { 3, 0, -1 }).toBeBlock("air")
  end)

  it("makes for a hole", function()
    plot.dig { 5, -1, 0 }
    plot.put({ 3, 0, 0 }, "water")
    skip(3)
    expect(plot.look { 5, -1, 0 }).toBeBlock("water", { level = 8 })
    expect(plot.look { 2, 0, 0 }).toBeBlock("air")
  end)

  it("between two sources fills bucket after bucket", function()
    plot.dig(BELOW)
    for x = -1, 1, 2 do plot.put({ x, -1, 0 }, "water") end
    plot.hold("bucket", 3)
    for _ = 1, 3 do
      skip(1)
      turtle.placeDown()
    end
    expect(plot.carried()).toEqual { water_bucket = 3 }
  end)

  it("stays where a turtle has swum through it", function()
    plot.put(BELOW, "water")
    expect({ turtle.detectDown(), turtle.digDown() }).toEqual { false, false, "Nothing to dig here" }
    turtle.down()
    expect(plot.look(BELOW).state.waterlogged).toBe(true)
    turtle.up()
    expect(plot.look(BELOW)).toBeBlock("water", { level = 0 })
  end)
end)

describe("lava", function()
  it("makes cobblestone again and again where it meets water", function()
    plot.dig(BELOW)
    plot.dig { -1, -1, 0 }
    plot.dig { -1, -2, 0 }
    plot.put({ -2, -1, 0 }, "water")
    plot.put({ 1, -1, 0 }, "lava")
    for _ = 1, 3 do
      skip(2)
      turtle.digDown()
    end
    expect(plot.carried()).toEqual { cobblestone = 3 }
  end)

  it("turns to obsidian at its source, and to stone on top of water", function()
    plot.put({ 0, -1, -1 }, "lava")
    plot.put({ 1, -1, -1 }, "water")
    expect(plot.look { 0, -1, -1 }).toBeBlock("obsidian")
    plot.put({ 1, 1, -1 }, "lava")
    skip(4)
    expect(plot.look { 1, -1, -1 }).toBeBlock("stone")
  end)
end)

describe("redstone", function()
  it("weakens along dust, and a repeater renews it after its delay", function()
    for x = 1, 4 do plot.put({ x, 0, 0 }, "redstone") end
    plot.put({ 5, 0, 0 }, "repeater[facing=west,delay=4]")
    plot.put({ 6, 0, 0 }, "redstone_lamp")
    redstone.setAnalogOutput("right", 9)
    skip(0.2)
    expect(plot.look { 4, 0, 0 }.state.power).toBe(6)
    expect(plot.look { 6, 0, 0 }.state.lit).toBe(false)
    skip(0.4)
    expect(plot.look { 6, 0, 0 }.state.lit).toBe(true)
    redstone.setOutput("right", false)
    skip(1)
    expect(plot.look { 6, 0, 0 }.state.lit).toBe(false)
  end)

  it("brings a computer an event from a lever, through a torch that inverts it", function()
    plot.put({ 0, 0, -3 }, "stone")
    plot.put({ 0, 1, -3 }, "lever")
    plot.put({ 0, 0, -2 }, "redstone_torch", "south")
    plot.put(AHEAD, "redstone")
    expect(redstone.getAnalogInput("front")).toBe(15)
    plot.use { 0, 1, -3 }
    repeat os.pullEvent("redstone") until not redstone.getInput("front")
    expect(plot.look { 0, 0, -2 }).toBeBlock("redstone_wall_torch", { lit = false })
  end)

  it("follows a turtle that sends it", function()
    plot.put({ 0, 1, -1 }, "redstone_lamp")
    redstone.setOutput("top", true)
    turtle.forward()
    skip(0.5)
    expect(plot.look { 0, 1, -1 }.state.lit).toBe(true)
    turtle.back()
    skip(0.5)
    redstone.setOutput("top", false)
    expect(plot.look { 0, 1, -1 }.state.lit).toBe(false)
  end)
end)

describe("a mob", function()
  local function hatch(mob)
    plot.hold(mob .. "_spawn_egg")
    assert(turtle.place())
  end

  it("is in the way until it is killed, and its drops are collected", function()
    plot.equip("sword")
    expect({ turtle.attack() }).toEqual { false, "Nothing to attack here" }
    hatch("zombie")
    expect({ turtle.forward() }).toEqual { false, "Movement obstructed" }
    expect({ turtle.attack(), turtle.attack(), turtle.attack(), (turtle.attack()) }).toEqual { true, true, true, false }
    hatch("chicken")
    turtle.attack()
    expect(plot.carried().chicken).toBe(1)
    expect(turtle.forward()).toBe(true)
  end)

  it("gives milk or wool, and wanders off", function()
    hatch("cow")
    plot.hold("bucket")
    turtle.place()
    expect(plot.carried()).toEqual { milk_bucket = 1 }
    turtle.turnLeft()
    hatch("sheep")
    plot.hold("shears")
    expect({ turtle.place(), (turtle.place()) }).toEqual { true, false }
    expect(plot.carried().white_wool).toBeNear(2, 1)
    skip(60)
    expect(turtle.forward()).toBe(true)
  end)
end)

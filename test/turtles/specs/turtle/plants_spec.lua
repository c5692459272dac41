local plot = require("plot")(_ENV)
local AHEAD, BELOW, HERE = plot.AHEAD, plot.BELOW, { 0, 0, 0 }

local HOUR = 3600

--- Leaves the turtle over the place where a crop goes.
local function till()
  plot.equip("hoe")
  turtle.up()
  assert(turtle.digDown())
end

describe("farmland", function()
  it("is wet near water, and goes back to dirt when it is dry and bare", function()
    plot.put({ 4, -1, 0 }, "water")
    till()
    skip(HOUR / 4)
    expect(plot.look(BELOW)).toBeBlock("farmland", { moisture = 7 })
    plot.put({ 4, -1, 0 }, "stone")
    skip(HOUR)
    expect(plot.look(BELOW)).toBeBlock("dirt")
  end)
end)

describe("a crop", function()
  it("is planted only on farmland, and breaks without it", function()
    plot.hold("wheat_seeds")
    expect({ turtle.place() }).toEqual { false, "Cannot place block here" }
    till()
    plot.hold("wheat_seeds")
    turtle.placeDown()
    plot.dig(BELOW)
    expect(plot.totals(plot.look(BELOW).litter)).toEqual { wheat_seeds = 1 }
  end)

  it("ripens with time, and only then yields its fruit", function()
    plot.put({ 1, -1, 0 }, "water")
    till()
    for seed, crop in pairs { wheat_seeds = "wheat", beetroot_seeds = "beetroot" } do
      plot.hold(seed)
      expect(turtle.placeDown() and turtle.digDown()).toBe(true)
      expect(plot.carried()).toEqual { [seed] = 1 }
      turtle.placeDown()
      skip(4 * HOUR)
      turtle.digDown()
      expect(plot.carried()[crop]).toBe(1)
    end
  end)

  it("takes bone meal until it is ripe", function()
    till()
    plot.hold("carrot")
    turtle.placeDown()
    plot.hold("bone_meal", 9)
    repeat until not turtle.placeDown()
    expect(plot.look(HERE)).toBeBlock("carrots", { age = 7 })
    expect(turtle.getItemCount()).toBeNear(6, 1)
  end)

  it("on a stem bears a melon beside it, and another when that is taken", function()
    plot.put({ 2, -1, 0 }, "water")
    till()
    plot.hold("melon_seeds")
    turtle.placeDown()
    for _ = 1, 2 do
      skip(5 * HOUR)
      local sides = { north = AHEAD, south = { 0, 0, 1 }, east = { 1, 0, 0 }, west = { -1, 0, 0 } }
      local fruit = sides[plot.look(HERE).state.facing]
      expect(plot.look(fruit)).toBeBlock("melon")
      plot.dig(fruit)
      expect(plot.look(HERE)).toBeBlock("melon_stem", { age = 7 })
    end
  end)
end)

describe("sugar cane", function()
  it("needs water, grows three high, and falls when it is cut", function()
    plot.hold("sugar_cane")
    expect(turtle.place()).toBe(false)
    plot.put({ 1, -1, -1 }, "water")
    expect(turtle.place()).toBe(true)
    skip(2 * HOUR)
    expect(plot.look { 0, 2, -1 }).toBeBlock("sugar_cane")
    expect(plot.look { 0, 3, -1 }).toBeBlock("air")
    expect(turtle.dig() and turtle.suck()).toBe(true)
    expect(plot.carried()).toEqual { sugar_cane = 3 }
  end)
end)

describe("bamboo", function()
  it("starts as a shoot", function()
    plot.hold("bamboo")
    turtle.place()
    expect(plot.look(AHEAD)).toBeBlock("bamboo_sapling")
    skip(HOUR)
    for y = 0, 4 do expect(plot.look { 0, y, -1 }).toBeBlock("bamboo") end
  end)
end)

describe("a sapling", function()
  it("becomes a tree with bone meal, whose leaves decay once its logs are gone", function()
    plot.hold("birch_sapling")
    turtle.place()
    plot.hold("bone_meal", 64)
    repeat until not turtle.place()
    local height = 0
    while plot.look { 0, height, -1 }.name == "minecraft:birch_log" do height = height + 1 end
    expect(height).toBeNear(6, 1)
    local crown = { 0, height, -1 }
    skip(HOUR)
    expect(plot.look(crown)).toBeBlock("birch_leaves", { distance = 1, persistent = false })
    for y = 0, height - 1 do plot.dig { 0, y, -1 } end
    skip(HOUR)
    expect(plot.look(crown)).toBeBlock("air")
  end)

  it("grows by itself, if it has room", function()
    plot.put({ 5, 0, 0 }, "oak_sapling")
    plot.put({ -5, 0, 0 }, "oak_sapling")
    plot.put({ -5, 2, 0 }, "stone")
    plot.put({ 0, 0, 5 }, "dark_oak_sapling")
    plot.put({ 0, 9, -9 }, "oak_leaves")
    skip(4 * HOUR)
    expect(plot.look { 5, 3, 0 }).toBeBlock("oak_log")
    expect(plot.look { -5, 0, 0 }).toBeBlock("oak_sapling")
    expect(plot.look { 0, 0, 5 }).toBeBlock("dark_oak_sapling")
    expect(plot.look { 0, 9, -9 }).toBeBlock("oak_leaves")
  end)
end)

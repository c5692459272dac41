local plot = require("plot")(_ENV)
local AHEAD, ABOVE, BELOW = plot.AHEAD, plot.ABOVE, plot.BELOW

describe("a furnace", function()
  it("takes fuel from the side and ore from above, and gives its product below", function()
    for _, place in ipairs { AHEAD, ABOVE, BELOW } do plot.put(place, "furnace") end
    plot.hold("raw_iron", 2)
    expect({ turtle.drop() }).toEqual { false, "No space for items" }
    turtle.dropDown()
    plot.hold("coal", 2)
    turtle.drop()
    expect({ plot.look(BELOW).items[1].count, plot.look(AHEAD).items[2].count }).toEqual { 2, 2 }
    plot.give(ABOVE, "raw_gold", 2, 1)
    plot.give(ABOVE, "coal", 2, 2)
    skip(11)
    expect(turtle.suckUp()).toBe(true)
    expect({ turtle.suckUp() }).toEqual { false, "No items to take" }
    expect(plot.carried()).toEqual { gold_ingot = 1 }
  end)

  it("smelts eight items with one coal, in ten seconds each, and then goes out", function()
    plot.put(AHEAD, "furnace")
    plot.give(AHEAD, "sand", 10, 1)
    plot.give(AHEAD, "coal", 1, 2)
    skip(79)
    expect(plot.look(AHEAD)).toBeBlock("furnace", { lit = true })
    expect(plot.contents(AHEAD)).toEqual { sand = 3, glass = 7 }
    skip(60)
    expect(plot.look(AHEAD)).toBeBlock("furnace", { lit = false })
    expect(plot.contents(AHEAD)).toEqual { sand = 2, glass = 8 }
  end)

  it("of a special kind is twice as fast, for its own things only", function()
    local function after(block, item)
      plot.put(AHEAD, block)
      plot.give(AHEAD, item, 4, 1)
      plot.give(AHEAD, "lava_bucket", 1, 2)
      skip(11)
      return plot.contents(AHEAD)
    end
    expect(after("blast_furnace", "raw_iron")).toEqual { raw_iron = 2, iron_ingot = 2, bucket = 1 }
    expect(after("smoker", "beef")).toEqual { beef = 2, cooked_beef = 2, bucket = 1 }
    expect(after("smoker", "raw_iron")).toEqual { raw_iron = 4, lava_bucket = 1 }
    expect(after("furnace", "wet_sponge")).toEqual { wet_sponge = 3, sponge = 1, water_bucket = 1 }
  end)
end)

describe("a hopper", function()
  it("moves an item every eight ticks, unless it is powered", function()
    plot.put({ 2, 0, 0 }, "barrel")
    plot.put({ 2, 1, 0 }, "hopper")
    plot.give({ 2, 1, 0 }, "dirt", 64)
    skip(4)
    expect(plot.contents { 2, 0, 0 }.dirt).toBeNear(10, 1)
    plot.put({ 3, 1, 0 }, "redstone_block")
    local held = plot.contents { 2, 0, 0 }
    skip(4)
    expect(plot.contents { 2, 0, 0 }).toEqual(held)
  end)

  it("feeds a furnace and empties it", function()
    for y, block in ipairs { "chest", "hopper", "furnace", "hopper", "chest" } do plot.put({ 2, y, 0 }, block) end
    plot.put({ 3, 3, 0 }, "hopper[facing=west]")
    plot.give({ 3, 3, 0 }, "coal", 2)
    plot.give({ 2, 5, 0 }, "oak_log", 3)
    skip(35)
    expect(plot.contents { 2, 1, 0 }).toEqual { charcoal = 3 }
  end)

  it("takes what is dropped on it, and what is in a turtle", function()
    plot.put({ 0, -1, -1 }, "hopper")
    plot.hold("dirt", 9)
    turtle.drop(5)
    turtle.forward()
    skip(3)
    expect(plot.contents { 0, -1, -1 }).toEqual { dirt = 9 }
  end)
end)

describe("a chest", function()
  it("joins the one beside it, and each half keeps its own items", function()
    plot.put(AHEAD, "chest")
    expect(peripheral.call("front", "size")).toBe(27)
    plot.put({ 1, 0, -1 }, "chest")
    expect(peripheral.call("front", "size")).toBe(54)
    plot.give(AHEAD, "coal", 1, 1)
    plot.give(AHEAD, "dirt", 1, 54)
    turtle.dig()
    expect(plot.carried()).toEqual { chest = 1, coal = 1 }
    expect(plot.look { 1, 0, -1 }).toBeBlock("chest", { type = "single" })
    expect(plot.contents { 1, 0, -1 }).toEqual { dirt = 1 }
  end)
end)

describe("a shulker box", function()
  it("keeps its contents as an item, even when it is dyed, and takes no other box", function()
    plot.put(AHEAD, "shulker_box")
    expect(plot.give(AHEAD, "red_shulker_box")).toBe(0)
    plot.give(AHEAD, "diamond", 5, 9)
    turtle.dig()
    expect(plot.carried()).toEqual { shulker_box = 1 }
    expect(turtle.getItemDetail().nbt).toMatch("^" .. ("%x"):rep(32) .. "$")
    player.give(computer, "blue_dye")
    expect(turtle.craft() and turtle.place()).toBe(true)
    expect(plot.look(AHEAD)).toBeBlock("blue_shulker_box")
    expect(plot.look(AHEAD).items).toEqual { [9] = { name = "minecraft:diamond", count = 5 } }
  end)
end)

describe("a composter", function()
  it("takes one plant at a time from above, and gives bone meal below", function()
    plot.put(BELOW, "composter")
    expect(peripheral.isPresent("bottom")).toBe(false)
    plot.hold("stone")
    expect({ turtle.dropDown() }).toEqual { false, "No space for items" }
    plot.hold("pumpkin_pie", 10)
    repeat until not turtle.dropDown()
    expect(turtle.getItemCount()).toBe(3)
    skip(2)
    expect(plot.look(BELOW)).toBeBlock("composter", { level = 8 })
    expect(turtle.suckDown()).toBe(false)
    plot.put({ 0, -2, 0 }, "hopper")
    skip(1)
    expect(plot.contents { 0, -2, 0 }).toEqual { bone_meal = 1 }
    expect(plot.look(BELOW)).toBeBlock("composter", { level = 0 })
  end)

  it("is filled and emptied by placing", function()
    plot.put(AHEAD, "composter[level=6]")
    plot.hold("pumpkin_pie", 2)
    turtle.place()
    skip(2)
    turtle.place()
    expect(plot.totals(plot.look { 0, 1, -1 }.litter)).toEqual { bone_meal = 1 }
    expect(plot.carried()).toEqual { pumpkin_pie = 1 }
  end)
end)

describe("a cauldron", function()
  it("fills buckets and bottles", function()
    plot.put(AHEAD, "cauldron")
    plot.hold("lava_bucket")
    turtle.place()
    expect(plot.look(AHEAD)).toBeBlock("lava_cauldron")
    turtle.place()
    expect(plot.carried()).toEqual { lava_bucket = 1 }
    plot.hold("water_bucket")
    turtle.place()
    plot.hold("glass_bottle")
    turtle.place()
    expect(plot.look(AHEAD)).toBeBlock("water_cauldron", { level = 2 })
    expect(plot.carried()).toEqual { potion = 1 }
  end)
end)

local plot = require("plot")(_ENV)
local AHEAD = plot.AHEAD

describe("digging", function()
  it("yields what the block's loot table says", function()
    local drops = {
      clay = { clay_ball = 4 }, bookshelf = { book = 3 }, nether_quartz_ore = { quartz = 1 }, podzol = { dirt = 1 },
      packed_ice = {}, tinted_glass = { tinted_glass = 1 }, ender_chest = { obsidian = 8 }, snow_block = {},
      ["oak_slab[type=double]"] = { oak_slab = 2 }, oak_door = { oak_door = 1 }, red_bed = { red_bed = 1 },
    }
    for block, want in pairs(drops) do expect({ block, plot.yield(block) }).toEqual { block, want } end
  end)

  it("yields every count of a range, and no other", function()
    local seen = {}
    for _ = 1, 60 do seen[plot.yield("lapis_ore").lapis_lazuli] = true end
    expect(seen).toEqual { [4] = true, [5] = true, [6] = true, [7] = true, [8] = true, [9] = true }
  end)

  it("depends on the tool", function()
    plot.equip("axe")
    expect(plot.yield("iron_ore")).toEqual {}
    plot.equip("shovel")
    expect(plot.yield("snow_block")).toEqual { snowball = 4 }
    plot.put(AHEAD, "stone")
    expect({ turtle.dig() }).toEqual { false, "Cannot break block with this tool" }
    plot.equip("sword")
    expect(plot.yield("cobweb")).toEqual { string = 1 }
  end)
end)

describe("an item", function()
  it("has the game's stack size, and its worth as fuel", function()
    local facts = {
      saddle = { 1, 0 }, honey_bottle = { 16, 0 }, white_banner = { 16, 15 }, oak_boat = { 1, 60 },
      oak_slab = { 64, 7 }, bamboo = { 64, 2 }, crimson_planks = { 64, 0 }, dried_kelp_block = { 64, 200 },
    }
    for item, want in pairs(facts) do
      plot.hold(item)
      local size, before = turtle.getItemSpace() + 1, turtle.getFuelLevel()
      turtle.refuel()
      expect({ item, size, turtle.getFuelLevel() - before }).toEqual { item, table.unpack(want) }
    end
  end)

  it("wears with use, which changes its hash and bars it as an upgrade", function()
    plot.hold("diamond_hoe")
    expect(turtle.getItemDetail().nbt).toBe("552887824c43124013fd24f6edcde0fb")
    turtle.up()
    expect(turtle.placeDown()).toBe(true)
    expect(plot.look(plot.BELOW)).toBeBlock("farmland")
    local detail = turtle.getItemDetail(1, true)
    expect({ detail.damage, detail.maxDamage, detail.displayName }).toEqual { 1, 1561, "Diamond Hoe" }
    expect(detail.nbt).never.toBe("552887824c43124013fd24f6edcde0fb")
    expect({ turtle.equipLeft() }).toEqual { false, "Not a valid upgrade" }
  end)
end)

describe("crafting", function()
  it("follows shapes, mirrored too, with any mixture of wood", function()
    plot.craft({ " OB", " SO", " S" }, { O = "oak_planks", B = "birch_planks", S = "stick" })
    expect(plot.carried()).toEqual { wooden_axe = 1 }
    plot.craft({ "BO", "OS", " S" }, { O = "oak_planks", B = "birch_planks", S = "stick" })
    expect(plot.carried()).toEqual { wooden_axe = 1 }
    expect({ plot.craft({ "O  O" }, { O = "oak_planks" }) }).toEqual { false, "No matching recipes" }
  end)

  it("gives containers back", function()
    plot.craft({ "MMM", "SES", "WWW" }, { M = "milk_bucket", S = "sugar", E = "egg", W = "wheat" })
    expect(plot.carried()).toEqual { cake = 1, bucket = 3 }
  end)

  it("names a turtle or a pocket computer for its upgrades", function()
    plot.craft({ "WTP" }, { W = "crafting_table", T = "computercraft:turtle_advanced", P = "diamond_pickaxe" })
    expect(turtle.getItemDetail(1, true).displayName).toBe("Advanced Crafty Mining Turtle")
    plot.craft({ "M", "P" }, { M = "computercraft:wireless_modem_normal", P = "computercraft:pocket_computer_normal" })
    expect(turtle.getItemDetail(1, true).displayName).toBe("Wireless Pocket Computer")
  end)
end)

describe("a mod's things", function()
  it("are as the project declares", function()
    plot.put(AHEAD, "tech:tin_ore")
    expect(select(2, turtle.inspect()).tags["forge:ores"]).toBe(true)
    expect(plot.yield("tech:tin_ore")).toEqual { raw_tin = 2 }
    plot.put(AHEAD, "furnace")
    plot.give(AHEAD, "tech:raw_tin", 3, 1)
    expect(plot.give(AHEAD, "tech:peat", 9, 2)).toBe(8)
    skip(31)
    expect(plot.contents(AHEAD)).toEqual { tin = 3, peat = 6 }
    plot.craft({ "T", "P" }, { T = "tech:tin", P = "cherry_planks" })
    expect(plot.carried()).toEqual { gear = 2 }
  end)

  it("work without being declared", function()
    plot.hold("create:casing", 2)
    expect(turtle.place() and turtle.compare() and turtle.dig()).toBe(true)
    expect(plot.carried()).toEqual { casing = 2 }
  end)
end)

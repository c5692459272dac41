local CHEST = { 3, 64, 0 }

describe("the player", function()
  it("places, fills, empties and breaks a chest", function()
    player.place(CHEST, "chest")
    expect(player.give(CHEST, "coal", 100)).toBe(100)
    expect(player.give(CHEST, "ender_pearl", 20, 27)).toBe(16)
    expect(player.take(CHEST, "coal", 70)).toBe(70)
    expect(player.look(vector.new(3, 64, 0)).items).toEqual {
      [2] = { name = "minecraft:coal", count = 30 },
      [27] = { name = "minecraft:ender_pearl", count = 16 },
    }
    expect(player.take(CHEST)).toBe(46)
    player.dig(CHEST)
    expect(player.look(CHEST)).toBeBlock("air")
  end)

  it("skips ahead while a furnace smelts, and misses no event", function()
    local furnace = { 5, 64, 0 }
    player.place(furnace, "furnace[facing=east]")
    player.give(furnace, "raw_iron", 8, 1)
    player.give(furnace, "coal", 1, 2)
    os.queueEvent("kept")
    skip(45)
    expect(player.look(furnace)).toBeBlock("furnace", { facing = "east", lit = true })
    expect(player.look(furnace)).toHold("iron_ingot", 4)
    expect(os.pullEvent("kept")).toBe("kept")
  end)

  it("flips a lever, and uses bone meal", function()
    player.place({ 0, 65, 0 }, "lever")
    player.use { 0, 65, 0 }
    expect(redstone.getInput("top")).toBe(true)

    player.use({ 7, 63, 0 }, "iron_hoe")
    player.place({ 7, 64, 0 }, "wheat_seeds")
    for _ = 1, 2 do player.use({ 7, 64, 0 }, "bone_meal") end
    expect(player.look({ 7, 64, 0 }).state.age >= 4).toBe(true)
  end)

  it("stocks and fuels a turtle, and a chest that is only attached", function()
    player.give(computers.Turtle, "torch", 5)
    player.setFuel(computers.Turtle, 12)
    expect(player.look { 0, 64, 5 }).toHold("torch", 5)
    expect(player.look(computers.Turtle).fuel).toBe(12)
    player.give("store", "stick")
    expect(peripheral.call("store", "list")[1].name).toBe("minecraft:stick")
  end)

  it("inserts a disk, whether the drive is attached or a block", function()
    player.insertDisk("left", 4)
    expect(disk.getID("left")).toBe(4)
    player.ejectDisk("left")
    expect(disk.isPresent("left")).toBe(false)

    player.place({ 0, 64, -1 }, "computercraft:disk_drive")
    player.insertDisk({ 0, 64, -1 }, 4)
    expect(disk.getID("front")).toBe(4)
    expect(player.look { 0, 64, -1 }).toHold("computercraft:disk", 1)
  end)

  it("carries a pocket computer, whose messages then come from there", function()
    local pocket = startComputer {
      kind = "pocket",
      source = [[ while os.pullEvent("call") do peripheral.call("back", "transmit", 1, 1, "here") end ]],
    }
    peripheral.call("back", "open", 1)
    player.carry(pocket, { 30, 64, 40 })
    pocket.queueEvent("call")
    expect(select(6, os.pullEvent("modem_message"))).toBe(50)
  end)

  it("is told why something cannot be done, at the spec's line", function()
    expect(function() player.give({ 0, 63, 0 }, "coal") end).toFail("player_spec.lua:")
    expect(function() player.give({ 9, 70, 0 }, "coal") end).toFail("minecraft:air at 9, 70, 0 holds no items")
    expect(function() player.give("store", "Coal!") end).toFail("not an item's name")
    expect(function() player.give("store", "coal", 1, 28) end).toFail("from 1 to 27")
    expect(function() player.take("nowhere") end).toFail("no peripheral named nowhere")
    expect(function() player.place({ 0, 63, 0 }, "stone") end).toFail("already")
    expect(function() player.place({ 0, 900, 0 }, "stone") end).toFail("not a place in the world")
    expect(function() player.place({ 9, 64, 9 }, "furnace[lit=7]") end).toFail("does not accept")
    expect(function() player.dig { 0, -64, 0 } end).toFail("unbreakable")
    expect(function() player.carry(computer, { 0, 0, 0 }) end).toFail("not a pocket computer")
    expect(function() player.use { 1, 2 } end).toFail("expected a position")
  end)

  it("has assertions that can fail", function()
    expect(function() expect(player.look("store")).toHold("stick", 2) end).toFail("to hold 2 minecraft:stick, but")
    expect(function() expect(player.look("store")).toHold("coal") end).toFail("to hold some minecraft:coal")
    expect(function() expect(player.look(CHEST)).never.toHold("coal") end).toFail("has no inventory")
    expect(function() expect(player.look(CHEST)).toBeBlock("stone") end).toFail("got minecraft:air at 3, 64, 0")
    expect(function() expect(player.look { 0, 65, 0 }).toBeBlock("lever", { powered = false }) end).toFail("powered")
  end)
end)

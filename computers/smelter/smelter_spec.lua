local CHEST, BARREL = { 0, 65, 1 }, { 4, 65, 1 }

describe("the smelter", function()
  it("lights every furnace", function()
    skip(3)
    for x = 1, 3 do expect(player.look { x, 65, 1 }).toBeBlock("furnace", { lit = true }) end
  end)

  it("smelts twelve ores in the time that one furnace takes for five", function()
    skip(47)
    expect(player.look(BARREL)).toHold("iron_ingot", 12)
  end)

  it("takes whatever is put in later", function()
    player.give(CHEST, "sand", 3)
    skip(15)
    expect(player.look(BARREL)).toHold("glass", 3)
  end)
end)

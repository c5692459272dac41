local CHEST = { 0, 64, 0 }

describe("the farmer", function()
  it("tills and sows every plot but the pond", function()
    computers.Farmer.waitFor("Wheat so far: 0", 60)
    expect(player.look { 4, 63, -5 }).toBeBlock("farmland")
    expect(player.look { 4, 64, -5 }).toBeBlock("wheat")
    expect(player.look { 2, 63, -3 }).toBeBlock("water")
  end)

  it("reaps what is ripe, and sows again", function()
    player.dig { 0, 64, -1 }
    player.place({ 0, 64, -1 }, "wheat[age=7]")
    skip(350)
    expect(player.look(CHEST)).toHold("wheat", 1)
    expect(player.look { 0, 64, -1 }).toBeBlock("wheat")
  end)

  it("brings in a harvest by itself", function()
    player.take(CHEST, "wheat")
    skip(2400)
    expect(player.look(CHEST)).toHold("wheat")
  end)
end)

local LEVER, LAMP = { 0, 65, 0 }, { 0, 64, -1 }

describe("the reactor's control", function()
  it("starts it when the lever is flipped", function()
    computers.Control.waitFor("Stopped")
    player.use(LEVER)
    computers.Control.waitFor("Running")
    skip(1)
    expect(player.look(LAMP)).toBeBlock("redstone_lamp", { lit = true })
  end)

  it("keeps it from melting for a quarter of an hour", function()
    skip(15 * 60)
    computers.Control.waitFor("Cooling", 30)
    computers.Control.waitFor("Running", 30)
  end)

  it("stops it when the lever is broken", function()
    player.dig(LEVER)
    computers.Control.waitFor("Stopped", 30)
    skip(1)
    expect(player.look(LAMP)).toBeBlock("redstone_lamp", { lit = false })
  end)
end)

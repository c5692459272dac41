local function copyAt(position)
  local seen = player.look(position)
  expect(seen).toBeBlock("computercraft:turtle_normal")
  return computers["Copy " .. seen.id]
end

describe("the builder", function()
  it("leaves a turtle in its place that has its program", function()
    computers.Builder.waitFor("Built turtle", 60)
    skip(1)
    expect(copyAt { 0, 65, 0 }.readFile("startup.lua")).toBe(computers.Builder.readFile("startup.lua"))
  end)

  it("is copied in turn, until the iron runs out", function()
    skip(60)
    expect(player.look { 0, 65, 8 }).toBeBlock("computercraft:turtle_advanced")
    copyAt { 0, 65, 7 }.waitFor("Built turtle")
    copyAt { 0, 65, 0 }.waitFor("Out of iron")
    expect(player.look { 0, 66, 0 }.items).toEqual {}
  end)
end)

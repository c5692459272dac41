local plot = require("plot")(_ENV)
local AHEAD = plot.AHEAD

local function build(item)
  plot.hold("computercraft:" .. item)
  assert(turtle.place())
  return peripheral.wrap("front")
end

describe("a computer that is placed", function()
  it("starts switched off, with an id of its own, and a click starts it", function()
    local other = build("computer_normal")
    expect({ other.isOn(), other.getID() ~= os.getComputerID() }).toEqual { false, true }
    plot.use(AHEAD)
    expect(other.isOn()).toBe(true)
  end)

  it("runs a floppy's startup, and is dug up with its id, label, fuel and files", function()
    plot.put({ 1, 0, -1 }, "computercraft:disk_drive")
    plot.put(plot.ABOVE, "computercraft:disk_drive")
    player.insertDisk(plot.at(plot.ABOVE), 7)
    local file = fs.open("disk/startup.lua", "w")
    file.write [[ os.setComputerLabel("Junior") turtle.refuel() fs.open("note", "w").close() ]]
    file.close()
    player.take(plot.at(plot.ABOVE))
    player.insertDisk(plot.at { 1, 0, -1 }, 7)

    local id = build("turtle_normal").getID()
    plot.give(AHEAD, "coal")
    peripheral.call("front", "turnOn")
    skip(2)
    turtle.dig()
    expect(turtle.getItemDetail(1, true).displayName).toBe("Junior")

    turtle.dropUp()
    expect(fs.list("disk")).toEqual { "note" }
    turtle.suckUp()
    turtle.turnLeft()
    turtle.place()
    local again = plot.look { -1, 0, 0 }
    expect({ again.id, again.fuel, peripheral.call("front", "getLabel") }).toEqual { id, 80, "Junior" }
  end)
end)

describe("a drive", function()
  it("gives a new floppy an id, which stays with the item", function()
    local drive = build("disk_drive")
    plot.craft({ "PRD" }, { P = "paper", R = "redstone", D = "red_dye" })
    turtle.drop()
    local id = drive.getDiskID()
    fs.makeDir(drive.getMountPath() .. "/kept")
    expect(plot.look(AHEAD).state.state).toBe("full")
    turtle.suck()
    expect({ fs.exists("disk"), plot.look(AHEAD).state.state }).toEqual { false, "empty" }
    turtle.drop()
    expect({ drive.getDiskID(), fs.list("disk") }).toEqual { id, { "kept" } }
  end)
end)

describe("a printer", function()
  it("uses paper and dye, and its pages can be bound", function()
    plot.put(plot.ABOVE, "computercraft:printer")
    local printer = peripheral.wrap("top")
    expect(printer.newPage()).toBe(false)
    plot.give(plot.ABOVE, "paper", 2)
    plot.give(plot.ABOVE, "black_dye", 2)
    for slot = 1, 2 do
      expect(printer.newPage() and printer.endPage()).toBe(true)
      turtle.select(slot)
      turtle.suckUp()
    end
    expect({ printer.getPaperLevel(), printer.getInkLevel() }).toEqual { 0, 0 }
    player.give(computer, "string")
    turtle.craft()
    expect(plot.carried()).toEqual { printed_pages = 1 }
  end)
end)

describe("monitors", function()
  it("join into one screen", function()
    plot.put(AHEAD, "computercraft:monitor_advanced")
    expect({ peripheral.call("front", "getSize") }).toEqual { 7, 5 }
    plot.put({ 1, 0, -1 }, "computercraft:monitor_advanced")
    expect({ peripheral.call("front", "getSize") }).toEqual { 18, 5 }
  end)
end)

describe("a cable", function()
  it("shares what its modems touch once they are switched on, until it is cut", function()
    local modem = build("wired_modem_full")
    plot.put({ 0, 0, -2 }, "computercraft:cable")
    plot.put({ 0, 0, -3 }, "computercraft:wired_modem_full")
    plot.put({ 0, 1, -3 }, "barrel")
    expect(modem.getNamesRemote()).toEqual {}
    plot.use { 0, 0, -3 }
    plot.use(AHEAD)
    expect(modem.getNamesRemote()).toEqual { "minecraft:barrel_0" }
    plot.give({ 0, 1, -3 }, "coal", 3)
    expect(peripheral.call("minecraft:barrel_0", "pushItems", modem.getNameLocal(), 1)).toBe(3)
    expect(plot.carried()).toEqual { coal = 3 }
    plot.dig { 0, 0, -2 }
    expect(select(2, os.pullEvent("peripheral_detach"))).toBe("minecraft:barrel_0")
  end)

  it("is dug apart from its small modem, which needs a whole face", function()
    plot.put({ 0, 0, -2 }, "stone")
    build("wired_modem")
    build("cable")
    turtle.dig()
    expect(plot.carried()).toEqual { cable = 1 }
    turtle.place()
    plot.dig { 0, 0, -2 }
    expect(plot.look(AHEAD)).toBeBlock("computercraft:cable", { cable = true, modem = "none" })
    expect(plot.totals(plot.look(AHEAD).litter)).toEqual { wired_modem = 1 }
  end)
end)

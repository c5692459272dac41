-- Crafts a turtle from the chest above, and leaves it here with this program, so that it does the same.
-- A turtle can only take a chest's first item, so each one goes by way of the empty chest below.
local ITEMS = {
  S = "minecraft:stone", R = "minecraft:redstone", G = "minecraft:glass_pane", I = "minecraft:iron_ingot",
  C = "minecraft:chest", P = "minecraft:paper", X = "minecraft:diamond_pickaxe", W = "minecraft:crafting_table",
  F = "minecraft:coal", c = "computercraft:computer_normal", t = "computercraft:turtle_normal",
  d = "computercraft:disk_drive", f = "computercraft:disk",
}
local PARKING = 8

local program = shell.getRunningProgram()
if program ~= "startup.lua" and not fs.exists("startup.lua") then
  fs.copy(program, "startup.lua")
  os.setComputerLabel("Copy " .. os.getComputerID())
  turtle.refuel()
end

local store = peripheral.wrap("top")
if not store then return print("Parked") end

local function find(letter)
  for slot, item in pairs(store.list()) do
    if item.name == ITEMS[letter] then return slot end
  end
end

local function fetch(letter, slot)
  store.pushItems("bottom", assert(find(letter), "There is no " .. ITEMS[letter]), 1)
  turtle.select(slot)
  turtle.suckDown()
end

--- Crafts from rows of letters, and puts the result into the store.
local function craft(...)
  for y, row in ipairs { ... } do
    for x = 1, #row do fetch(row:sub(x, x), (y - 1) * 4 + x) end
  end
  turtle.select(1)
  assert(turtle.craft())
  turtle.dropUp()
end

if not find("I") then return print("Out of iron") end

if peripheral.getType("front") ~= "drive" then
  craft("SSS", "SRS", "SRS")
  craft("PR")
  fetch("d", 1) turtle.place()
  fetch("f", 1) turtle.drop()
  fs.copy("startup.lua", fs.combine(disk.getMountPath("front"), "startup.lua"))
end

craft("SSS", "SRS", "SGS")
craft("III", "IcI", "ICI")
craft("WtX")
fetch("F", 2)
fetch("t", 1)

turtle.back()
assert(turtle.place())
turtle.select(2)
turtle.drop()
peripheral.call("front", "turnOn")
print("Built turtle " .. peripheral.call("front", "getID"))
for _ = 2, PARKING do turtle.back() end

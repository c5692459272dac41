-- Shares what is in a chest among the furnaces on its network, and puts what they make into a barrel.
local INPUT, FUEL, OUTPUT = 1, 2, 3
local FUELS = { ["minecraft:coal"] = true, ["minecraft:charcoal"] = true }

local chest = assert(peripheral.find("minecraft:chest"), "There is no chest on the network")
local barrel = assert(peripheral.find("minecraft:barrel"), "There is no barrel on the network")
local made = 0

--- Moves one item from the chest, so that every furnace gets a share.
local function supply(furnace, slot)
  for from, item in pairs(chest.list()) do
    if (FUELS[item.name] or false) == (slot == FUEL) then
      return chest.pushItems(peripheral.getName(furnace), from, 1, slot)
    end
  end
end

local function serve(furnace)
  local slots = furnace.list()
  if slots[OUTPUT] then
    made = made + furnace.pushItems(peripheral.getName(barrel), OUTPUT)
    print(("Made: %d"):format(made))
  end
  if not slots[INPUT] then supply(furnace, INPUT) end
  if not slots[FUEL] then supply(furnace, FUEL) end
end

while true do
  for _, furnace in ipairs { peripheral.find("minecraft:furnace") } do serve(furnace) end
  sleep(0.5)
end

-- Tends a square of wheat that lies ahead and to the right, and unloads into the chest that it starts on.
local SIDE, REST, SEEDS = 5, 300, "minecraft:wheat_seeds"

local function selectSeeds()
  for slot = 1, 16 do
    local item = turtle.getItemDetail(slot)
    if item and item.name == SEEDS then return turtle.select(slot) end
  end
  return false
end

local function forward(steps)
  for _ = 1, steps do
    while not turtle.forward() do sleep(1) end
  end
end

--- Over a ripe crop `digDown` reaps it, and over bare ground it tills.
local function tend()
  local found, crop = turtle.inspectDown()
  if found and crop.state.age ~= 7 then return end
  turtle.digDown()
  if selectSeeds() then turtle.placeDown() end
end

local function crossField()
  forward(1)
  for row = 1, SIDE do
    for plot = 1, SIDE do
      tend()
      if plot < SIDE then forward(1) end
    end
    local turn = row % 2 == 1 and turtle.turnRight or turtle.turnLeft
    if row < SIDE then turn() forward(1) turn() end
  end
  turtle.turnLeft() forward(SIDE - 1)
  turtle.turnLeft() forward(SIDE)
  turtle.turnLeft() turtle.turnLeft()
end

--- Keeps one slot of seeds, and returns how much wheat went into the chest.
local function unload()
  local kept, wheat = selectSeeds() and turtle.getSelectedSlot(), 0
  for slot = 1, 16 do
    local item = turtle.getItemDetail(slot)
    if item and slot ~= kept then
      turtle.select(slot)
      if turtle.dropDown() and item.name == "minecraft:wheat" then wheat = wheat + item.count end
    end
  end
  return wheat
end

local total = 0
while turtle.getFuelLevel() == "unlimited" or turtle.getFuelLevel() > SIDE * (SIDE + 2) do
  crossField()
  total = total + unload()
  print(("Wheat so far: %d"):format(total))
  sleep(REST)
end
print("Out of fuel")

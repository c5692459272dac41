--- Gives each test of a spec fresh ground. The turtle stands on the grass at 0, 0, 0, facing north, with a pickaxe.
local plot = { AHEAD = { 0, 0, -1 }, ABOVE = { 0, 1, 0 }, BELOW = { 0, -1, 0 } }

local WIDTH, GROUND, SKY = 24, 64, 100
local east = 0
local player, computer

local function short(name) return (name:gsub("^%w+:", "")) end

local function face(facing)
  while player.look(computer).state.facing ~= facing do turtle.turnRight() end
end

local function nextPlot()
  east = east + WIDTH
  while player.look(computer).position[2] < SKY do assert(turtle.up() or turtle.digUp()) end
  face("east")
  while player.look(computer).position[1] < east do assert(turtle.forward()) end
  face("north")
  while player.look(computer).position[3] ~= 0 do
    assert((player.look(computer).position[3] > 0 and turtle.forward or turtle.back)())
  end
  for _ = GROUND + 1, SKY do assert(turtle.down()) end
  plot.equip("pickaxe")
end

function plot.at(place) return { east + place[1], GROUND + place[2], place[3] } end

function plot.look(place) return player.look(plot.at(place)) end

function plot.use(place, item) player.use(plot.at(place), item) end

function plot.dig(place) player.dig(plot.at(place)) end

function plot.give(place, ...) return player.give(plot.at(place), ...) end

--- Sets a block, in place of whatever is there.
function plot.put(place, block, side)
  pcall(plot.dig, place)
  player.place(plot.at(place), block, side)
end

--- Empties the turtle, and selects a stack of one item in its first slot.
function plot.hold(item, count)
  player.take(computer)
  player.give(computer, item, count, 1)
  turtle.select(1)
end

function plot.equip(tool)
  plot.hold("diamond_" .. tool)
  turtle.equipLeft()
  player.take(computer)
end

--- Stacks added up by short name.
function plot.totals(stacks)
  local totals = {}
  for _, stack in pairs(stacks) do totals[short(stack.name)] = (totals[short(stack.name)] or 0) + stack.count end
  return totals
end

function plot.carried() return plot.totals(player.look(computer).items) end

function plot.contents(place) return plot.totals(plot.look(place).items) end

--- What one block yields.
function plot.yield(block)
  player.take(computer)
  plot.put(plot.AHEAD, block)
  assert(turtle.dig())
  return plot.carried()
end

--- Lays out rows of letters, each of which `key` names, and returns what `turtle.craft` does.
function plot.craft(rows, key)
  player.take(computer)
  for y, row in ipairs(rows) do
    for x = 1, #row do
      local item = key[row:sub(x, x)]
      if item then player.give(computer, item, 1, (y - 1) * 4 + x) end
    end
  end
  turtle.select(1)
  return turtle.craft()
end

--- Takes the globals of a spec, which a module cannot see.
return function(spec)
  player, computer = spec.player, spec.computer
  spec.before_each(nextPlot)
  return plot
end

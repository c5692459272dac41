-- Builds a full fleet, goes far for gold, and robs whoever comes near with a load.

local function takeBest(free, drone)
  local from, best, least = { x = drone.x, y = drone.y }, nil, math.huge
  for index, gem in ipairs(free) do
    local cost = distance(gem, from) / gem.value
    if cost < least then best, least = index, cost end
  end
  return best and table.remove(free, best)
end

function onTick()
  if os.clock() < 40 then build() end
  local free, loaded = gems(), {}
  for _, enemy in ipairs(enemies()) do
    if enemy.cargo >= 2 then loaded[#loaded + 1] = enemy end
  end

  for _, drone in ipairs(drones()) do
    local prey = drone.canZap and nearest(loaded, drone)
    if prey then drone:zap(prey) end
    local isDone = drone.cargo == 3 or drone.cargo > 0 and os.clock() > 85
    drone:moveTo(not isDone and takeBest(free, drone) or home())
  end
end

-- Your drones obey this script. To do better:
--   1. A drone holds 3 gems. Why go home with one?
--   2. build() early, and a new drone pays for itself.
--   3. Gold is worth 3. Zapped enemies drop theirs.

function onTick()
  local free = gems()
  for _, drone in ipairs(drones()) do
    local gem, index = nearest(free, drone)
    if drone.cargo >= 1 or not gem then
      drone:moveTo(home())
    else
      drone:moveTo(gem)
      table.remove(free, index) -- It is spoken for.
    end
  end
end

function onZapped(drone)
  print("Drone " .. drone.id .. " was zapped!")
end

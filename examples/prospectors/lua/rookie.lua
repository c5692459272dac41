-- Fetches the nearest gems, two at a time.

function onTick()
  local free = gems()
  for _, drone in ipairs(drones()) do
    local gem, index = nearest(free, drone)
    if drone.cargo >= 2 or not gem then
      drone:moveTo(home())
    else
      drone:moveTo(table.remove(free, index))
    end
  end
end

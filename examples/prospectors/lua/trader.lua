-- Flies with full holds, and spends its first earnings on more drones.

function onTick()
  if #drones() < 6 and os.clock() < 45 then build() end
  local free = gems()
  for _, drone in ipairs(drones()) do
    local gem, index = nearest(free, drone)
    if drone.cargo == 3 or not gem then
      drone:moveTo(home())
    else
      drone:moveTo(table.remove(free, index))
    end
  end
end

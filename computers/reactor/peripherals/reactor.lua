--- Stands in for a mod's reactor, which heats up while it runs and melts down if nobody stops it.

local ROOM, MELTING = 20, 1200

local fuel, heat, isActive, isMolten = device.options.fuel, ROOM, false, false

return {
  type = "reactor",
  methods = {
    getFuel = function() return fuel end,
    getTemperature = function() return heat end,
    isActive = function() return isActive end,
  },
  slowMethods = {
    setActive = function(wanted)
      if isMolten then error("The reactor has melted down", 2) end
      isActive = wanted == true
    end,
  },
  tick = function()
    isActive = isActive and fuel > 0
    if isActive then fuel, heat = fuel - 1, heat + 3 else heat = math.max(ROOM, heat - 2) end
    if heat >= MELTING and not isMolten then
      isActive, isMolten = false, true
      device.queueNamedEvent("reactor_meltdown")
    end
    return isActive or heat > ROOM
  end,
}

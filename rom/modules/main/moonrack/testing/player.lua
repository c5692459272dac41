--- `player`, with which a spec looks at the world and acts in it, and `skip`.

local check = require("cc.expect").expect
local wait = require "moonrack.testing.wait"

local pcall, type, ownId = pcall, type, os.getComputerID()

--- Takes `{ x, y, z }` or a vector.
local function toPosition(value, level)
  local x, y, z
  if type(value) == "table" then x, y, z = value[1] or value.x, value[2] or value.y, value[3] or value.z end
  if type(x) == "number" and type(y) == "number" and type(z) == "number" then return { x, y, z } end
  error("expected a position such as { 0, 64, 0 }", level or 3)
end

--- Returns the id of a computer, and then a position, the name of one of its peripherals, or nil for itself.
local function toTarget(value)
  if type(value) == "string" then return ownId, value end
  if type(value) == "table" and type(value.id) == "number" then return value.id, value.name end
  return ownId, toPosition(value, 4)
end

--- Calls the host, and blames a refusal on the spec. Then a tick passes, in which the world and the computers react.
local function act(action, ...)
  local succeeded, result = pcall(action, ...)
  if not succeeded then error(result, 3) end
  wait(0)
  return result
end

return function(host)
  local player = {}

  function player.look(target)
    local succeeded, result = pcall(host.look, toTarget(target))
    return succeeded and result or error(result, 2)
  end

  function player.give(target, item, count, slot)
    local id, where = toTarget(target)
    check(2, item, "string")
    check(3, count, "number", "nil")
    check(4, slot, "number", "nil")
    return (act(host.give, id, where, item, count, slot))
  end

  function player.take(target, item, count, slot)
    local id, where = toTarget(target)
    check(2, item, "string", "nil")
    check(3, count, "number", "nil")
    check(4, slot, "number", "nil")
    return (act(host.take, id, where, item, count, slot))
  end

  function player.setFuel(target, fuel)
    local id, where = toTarget(target)
    act(host.setFuel, id, where, (check(2, fuel, "number")))
  end

  function player.insertDisk(target, disk)
    local id, where = toTarget(target)
    act(host.setDisk, id, where, (check(2, disk, "number")))
  end

  function player.ejectDisk(target)
    act(host.setDisk, toTarget(target))
  end

  function player.place(position, block, face)
    act(host.place, ownId, toPosition(position), check(2, block, "string"), (check(3, face, "string", "nil")))
  end

  function player.dig(position)
    act(host.dig, ownId, toPosition(position))
  end

  function player.use(position, item)
    act(host.use, ownId, toPosition(position), (check(2, item, "string", "nil")))
  end

  function player.carry(pocket, position)
    act(host.carry, check(1, pocket, "table").id, toPosition(position))
  end

  local function skip(seconds)
    wait((check(1, seconds, "number")))
  end

  return player, skip
end

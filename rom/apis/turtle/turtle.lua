--- The host's `turtle`, with `craft` while a crafting table is equipped.

local actions = turtle.native or turtle
for name, action in pairs(actions) do _ENV[name] = action end

--- The host's functions, without these additions.
native = actions

local function findCraft()
  for _, side in ipairs { "left", "right" } do
    if peripheral.getType(side) == "workbench" then
      return function(...) return peripheral.call(side, "craft", ...) end
    end
  end
  return nil
end

local function equipping(equip)
  return function(...)
    local equipped, problem = equip(...)
    rawset(turtle, "craft", findCraft())
    return equipped, problem
  end
end

--- Crafts up to `limit` times from the items laid out in the inventory. Returns true, or false and the reason.
craft = findCraft()
equipLeft = equipping(native.equipLeft)
equipRight = equipping(native.equipRight)

-- The game's own Lua, which every script starts with. It runs on the script's fuel.

function distance(a, b)
  local dx, dy = a.x - b.x, a.y - b.y
  return math.sqrt(dx * dx + dy * dy)
end

function nearest(list, to)
  local from, found, least = { x = to.x, y = to.y }, nil, math.huge
  for index, item in ipairs(list) do
    local length = distance(item, from)
    if length < least then found, least = index, length end
  end
  return list[found], found
end

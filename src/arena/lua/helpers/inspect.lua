-- inspect(value [, depth]) writes a value out for a person to read, with the keys of each table in order.
local function before(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  if type(a) == "number" or type(a) == "string" then return a < b end
  return false
end

local function show(value, depth, indent, open)
  if type(value) == "string" then return (("%q"):format(value):gsub("\n", "n")) end
  if type(value) ~= "table" then return tostring(value) end
  if open[value] then return "<cycle>" end
  if next(value) == nil then return "{}" end
  if depth <= 0 then return "{...}" end

  open[value] = true
  local inner, listed, keys, lines = indent .. "  ", {}, {}, {}
  for index, item in ipairs(value) do listed[index] = show(item, depth - 1, inner, open) end
  for key in pairs(value) do
    if not listed[key] then keys[#keys + 1] = key end
  end
  table.sort(keys, before)
  lines[1] = listed[1] and table.concat(listed, ", ")
  for _, key in ipairs(keys) do
    local name = type(key) == "string" and key:match("^[%a_][%w_]*$") or "[" .. show(key, depth - 1, inner, open) .. "]"
    lines[#lines + 1] = name .. " = " .. show(value[key], depth - 1, inner, open)
  end
  open[value] = nil

  if #keys == 0 then return "{ " .. lines[1] .. " }" end
  return "{\n" .. inner .. table.concat(lines, ",\n" .. inner) .. "\n" .. indent .. "}"
end

return function(value, depth)
  return show(value, depth or 4, "", {})
end

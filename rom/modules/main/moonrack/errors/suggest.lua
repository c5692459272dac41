-- Guesses which name a program meant, when the one that it used was nil.

local MAX_SUGGESTIONS, MAX_NAME, MAX_INHERITED = 3, 31, 16

--- How many insertions, deletions, replacements and swaps of neighbours turn one word into another. A change of case
-- is half a replacement.
local function distance(from, to)
  local older, previous = nil, {}
  for column = 0, #to do previous[column] = column end
  for row = 1, #from do
    local current, letter = { [0] = row }, from:sub(row, row)
    for column = 1, #to do
      local other = to:sub(column, column)
      local replacing = letter == other and 0 or letter:lower() == other:lower() and 0.5 or 1
      local best = math.min(previous[column] + 1, current[column - 1] + 1, previous[column - 1] + replacing)
      local isSwap = older and column > 1 and from:sub(row - 1, row) == to:sub(column - 1, column):reverse()
      current[column] = isSwap and math.min(best, older[column - 2] + 1) or best
    end
    older, previous = previous, current
  end
  return previous[#to]
end

--- The tables in which indexing a value looks, as far as that can be told without running any of the program's code.
local function tablesBehind(value)
  local tables = { type(value) == "table" and value or nil }
  for _ = 1, MAX_INHERITED do
    value = rawget(debug.getmetatable(value) or {}, "__index")
    if type(value) ~= "table" then break end
    tables[#tables + 1] = value
  end
  return tables
end

local function fieldOf(value, name)
  for _, holder in ipairs(tablesBehind(value)) do
    if rawget(holder, name) ~= nil then return rawget(holder, name) end
  end
end

--- The value that `a.b.name` or `a.b:name`, somewhere in a line, takes the field from.
local function ownerOf(name, line, variables)
  for path, rest in line:gmatch("([%a_][%w_]*)([%w_.:]*)") do
    local value = variables[path] or fieldOf(variables._ENV, path)
    for field in rest:gmatch("[%w_]+") do
      local found = fieldOf(value, field)
      if field == name and found == nil and value then return value end
      value = found
    end
  end
end

local function nearest(name, tables)
  local least, found = #name >= 5 and 2 or 1, {}
  for _, holder in ipairs(tables) do
    for key in next, holder do
      local isNear = type(key) == "string" and key ~= name and math.abs(#key - #name) <= least
      local apart = isNear and key:find("^[%a_][%w_]*$") and distance(name, key) or math.huge
      if apart < least then least, found = apart, {} end
      if apart == least then found[key] = true end
    end
  end
  local names = {}
  for key in pairs(found) do names[#names + 1] = key end
  table.sort(names)
  return names
end

--- `variables` are those in scope where the error was raised, and `line` is the text there.
return function(message, variables, line)
  local kind, name = message:match("attempt to [%a ]+ (%a+) '([%w_]+)' %(a nil value%)$")
  if not name or #name > MAX_NAME or kind == "local" or kind == "upvalue" then return nil end
  local tables = tablesBehind(kind == "global" and variables._ENV or ownerOf(name, line, variables))
  if kind == "global" then tables[#tables + 1] = variables end

  local names = nearest(name, tables)
  local count = math.min(#names, MAX_SUGGESTIONS)
  if count == 0 then return nil end
  local others = count > 1 and table.concat(names, ", ", 1, count - 1) .. " or " or ""
  return "Did you mean: " .. others .. names[count] .. "?"
end

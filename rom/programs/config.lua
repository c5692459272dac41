local cli = require("moonrack.programs.cli")

if cli.lacks("config") then return end

local function show(name)
  local value = config.get(name)
  return type(value) == "table" and table.concat(value, " ") or tostring(value)
end

local action, name, text = ...
if action == "list" then
  local names = config.list()
  table.sort(names)
  for index, each in ipairs(names) do names[index] = each .. " = " .. show(each) end
  return textutils.pagedPrint(table.concat(names, "\n"), select(2, term.getCursorPos()) - 1)
end
if not (action == "get" and name or action == "set" and text) then
  return cli.usages({ "list", "get <name>", "set <name> <value>" })
end

local kind = config.getType(name)
if not kind then return printError("Unknown configuration option '" .. name .. "'") end
if action == "get" then return print(show(name)) end

local value = kind == "number" and tonumber(text) or text
if kind == "boolean" and (text == "true" or text == "false") then value = text == "true" end
local ok, note = pcall(config.set, name, value)
if not ok then printError((note:gsub("^.-:%d+: ", ""))) elseif note then print(note) end

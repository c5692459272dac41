-- Prints a line of JSON for each global, each field of one, and each field of a `cc` module. See survey.ts.

local function report(owner, name, value)
  local finding = { owner = owner, name = name, type = type(value) }
  local info = type(value) == "function" and debug.getinfo(value)
  if info and info.what == "Lua" then
    local params = {}
    for index = 1, info.nparams do params[index] = debug.getlocal(value, index) end
    if info.isvararg then params[#params + 1] = "..." end
    finding.file, finding.line, finding.params = info.source:sub(2), info.linedefined, table.concat(params, " ")
  end
  print(textutils.serialiseJSON(finding))
end

local function reportFields(owner, fields)
  for name, value in pairs(fields) do
    if type(name) == "string" then report(owner, name, value) end
  end
end

_G.shell, _G.multishell = shell, multishell
for name, value in pairs(_G) do
  report("", name, value)
  if type(value) == "table" and value ~= _G then reportFields(name, value) end
end
for _, pattern in ipairs { "*.lua", "*/*.lua" } do
  for _, path in ipairs(fs.find("rom/modules/main/cc/" .. pattern)) do
    local name = path:match("main/(.*)%.lua"):gsub("/", ".")
    reportFields("require " .. name, require(name))
  end
end

-- The globals that load and run files.
--
-- Older systems wrap `fs.combine` in a function that needs both of its arguments, so it always gets two here.

local require = ...
local expect = require("cc.expect").expect
local modules = require "moonrack.modules"
local source = require "moonrack.source"

local globals = _G

local SYSTEM_PATH = "rom/modules/main/moonrack/system.lua"
local SHELLS = { ["rom/programs/shell.lua"] = true, ["rom/programs/advanced/multishell.lua"] = true }

-- Desktops and scripts start the ROM's programs without a shell's `require`. Most of the game's need none, but ours do.
local function lacksRequire(environment, path)
  if rawget(environment, "require") ~= nil then return false end
  path = fs.combine(path, "")
  return path:find("^rom/programs/") and not SHELLS[path]
end

local function giveRequire(environment)
  return rawset(environment, "require", (require("cc.require").make(environment, "")))
end

--- Compiles a file, or returns nil and the reason why not. The old form `loadfile(path, environment)` works too.
function loadfile(path, mode, environment)
  if type(mode) == "table" and environment == nil then mode, environment = nil, mode end
  expect(1, path, "string")
  expect(2, mode, "string", "nil")
  expect(3, environment, "table", "nil")

  local text, problem = source.read(path)
  if not text then return nil, problem end
  environment = environment or _G
  if lacksRequire(environment, path) then
    environment = giveRequire(setmetatable({}, { __index = environment, __newindex = environment }))
  end
  return modules.load(source.code(text), fs.combine(path, ""), mode, environment)
end

--- Runs a file in the global environment and returns its results.
function dofile(path)
  expect(1, path, "string")
  -- Nearly every file of the ROM asks for this, and loading it each time took a fifth of a boot.
  if path == SYSTEM_PATH and _G == globals then return require end
  local chunk, problem = loadfile(path, nil, _G)
  if not chunk then error(problem, 2) end
  return chunk()
end

--- Runs the program at `path` in `environment`, prints any error, and returns whether there was none.
function os.run(environment, path, ...)
  expect(1, environment, "table")
  expect(2, path, "string")

  if lacksRequire(environment, path) then giveRequire(environment) end

  local ok = false
  local chunk, problem = loadfile(path, nil, source.inheritGlobals(environment))
  if chunk then ok, problem = pcall(source.asProgram(chunk), ...) end
  if not ok and problem and problem ~= "" then printError(problem) end
  return ok
end

local loadingAPIs = {}

--- Runs a file and puts the globals that it defines in a global table named after it.
function os.loadAPI(path)
  expect(1, path, "string")
  local name = fs.getName(path):gsub("%.lua$", "")
  if loadingAPIs[name] then
    printError("API " .. name .. " is already being loaded")
    return false
  end

  loadingAPIs[name] = true
  local environment, ok = setmetatable({}, { __index = _G }), false
  local chunk, problem = loadfile(path, nil, environment)
  if chunk then ok, problem = pcall(chunk) end
  loadingAPIs[name] = nil
  if not ok then error("Failed to load API " .. name .. " due to " .. tostring(problem), 2) end

  local api = {}
  for key, value in pairs(environment) do api[key] = value end
  _G[name] = api
  return true
end

--- Removes the global table of an API.
function os.unloadAPI(name)
  expect(1, name, "string")
  if name ~= "_G" and type(_G[name]) == "table" then _G[name] = nil end
end

-- The introspection functions that find the computer's scripts, and show their code. Paths have no leading slash.

local require, natives = ...
local expect = require("cc.expect").expect
local modules = require "moonrack.modules"
local source = require "moonrack.source"

local function sortedKeys(set)
  local list = {}
  for key in pairs(set) do list[#list + 1] = key end
  table.sort(list)
  return list
end

local function pathOf(frame)
  return frame.source:match("^@/?(.*)")
end

local function isUsers(path)
  return path and not path:find("^rom/")
end

--- The calls in progress on every coroutine.
local function liveFrames()
  local frames = {}
  for _, object in ipairs(natives.getgc()) do
    for level = 0, type(object) == "thread" and coroutine.status(object) ~= "dead" and math.huge or -1 do
      local frame = debug.getinfo(object, level, "Sf")
      if not frame then break end
      frames[#frames + 1] = frame
    end
  end
  return frames
end

--- The environment of the program at `path` if it is running, and otherwise nil.
function getsenv(path)
  path = fs.combine(expect(1, path, "string"), "")
  for _, frame in ipairs(liveFrames()) do
    local environment = pathOf(frame) == path and debug.getfenv(frame.func)
    if environment then return environment end
  end
  return nil
end

local function addScripts(folder, found)
  for _, name in ipairs(fs.list(folder)) do
    local path = fs.combine(folder, name)
    if fs.isDir(path) then
      if path ~= "rom" then addScripts(path, found) end
    elseif name:lower():find("%.lua[xn]?$") or not name:find(".", 1, true) then
      found[path] = true
    end
  end
  return found
end

--- The files outside the ROM that the shell would take for programs.
function getscripts()
  return sortedKeys(addScripts("", {}))
end

--- Those of them whose top level is running.
function getrunningscripts()
  local found = {}
  for _, frame in ipairs(liveFrames()) do
    if frame.what == "main" and isUsers(pathOf(frame)) then found[pathOf(frame)] = true end
  end
  return sortedKeys(found)
end

--- A program may wrap its `require`, so the searchers of its `package` are asked too.
local function hostIn(environment)
  local host, package = modules.hostOf(rawget(environment, "require")), rawget(environment, "package")
  local searchers = type(package) == "table" and rawget(package, "loaders")
  for _, searcher in next, type(searchers) == "table" and searchers or {} do
    host = host or modules.hostOf(searcher, package)
  end
  return host
end

--- The files that running programs have required.
function getloadedmodules()
  local found = {}
  for _, frame in ipairs(liveFrames()) do
    local host = isUsers(pathOf(frame)) and hostIn(debug.getfenv(frame.func) or {})
    for path, name in pairs(host and host.names or {}) do
      if host.package.loaded[name] ~= nil then found[path:sub(2)] = true end
    end
  end
  return sortedKeys(found)
end

--- The path of the script that calls it.
function getcallingscript()
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "S")
    if not frame then return nil end
    if isUsers(pathOf(frame)) then return pathOf(frame) end
  end
end

--- Compiles source to a binary chunk.
function dumpstring(text)
  local chunk, problem = load(expect(1, text, "string"), "=dumpstring", "t")
  return string.dump(chunk or error(problem, 2))
end

local function addListing(fn, lines)
  local about = debug.getinfo(fn, "S")
  lines[#lines + 1] = ("%s <%s:%d>"):format(about.what == "main" and "main" or "function", about.short_src,
    about.linedefined)
  for index = 1, math.huge do
    local line, instruction = natives.getinstruction(fn, index)
    if not line then break end
    lines[#lines + 1] = ("  %3d  [%d]  %s"):format(index, line, instruction)
  end
  for index, constant in pairs(natives.getconstants(fn)) do
    lines[#lines + 1] = ("  K%d = %s"):format(index - 1, ("%q"):format(constant):gsub("\n", "n"))
  end
  for _, inner in ipairs(natives.getprotos(fn)) do addListing(inner, lines) end
  return lines
end

--- The lines that a function was written on, if its file or its chunk's name still has them.
local function sourceOf(fn)
  local about = debug.getinfo(fn, "S")
  local text = pathOf(about) and source.read(pathOf(about)) or not about.source:find("^[@=]") and about.source
  if not text or about.what == "main" then return text end
  local lines = require("moonrack.programs.files").lines(text)
  return lines[about.lastlinedefined] and table.concat(lines, "\n", about.linedefined, about.lastlinedefined)
end

local function compile(script)
  if script:find("^\27") then return load(script, nil, "b") end
  local text, problem = source.read(script)
  if text and text:find("^\27") then return compile(text) end
  if not text then return nil, problem end
  return loadfile(script, "t", {})
end

--- The source of a function, a file or a binary chunk, or else, or if asked, a listing of its instructions. On failure
-- it returns the reason, as a comment.
function decompile(script, listing)
  expect(1, script, "function", "string")
  local text = type(script) == "string" and not listing and not script:find("^\27") and source.read(script)
  if text and not text:find("^\27") then return text end

  local fn, problem = script, "it is a native function"
  if type(script) == "string" then fn, problem = compile(script) end
  if not (fn and natives.islclosure(fn)) then return "-- cannot decompile: " .. problem end
  return not listing and sourceOf(fn) or table.concat(addListing(fn, {}), "\n")
end

-- Runs each module of one program once, and gives translated files their imports. It goes into built programs.
--
-- `host` has the program's `package` and `require`; `names`, from the path of each file that has been required to its
-- name in `package.loaded`; `resolve`, as in search.lua; and `open(path)`, which compiles a file. It may have
-- `started`, the set of the modules that are loading, so that it can empty it when it abandons the program's calls.

local exports = require "moonrack.modules.exports"
local support = require "moonrack.modules.support"

local MAX_LEVELS = 1000

--- `require` leaves this in `package.loaded` while a module runs.
local function isUnfinished(value)
  local metatable = type(value) == "table" and getmetatable(value)
  return type(metatable) == "table" and rawget(metatable, "__name") == "unfinished module"
end

--- The file of the function at a level of the caller's stack. Where there is no `debug`, `error` still tells.
local function fileAt(level)
  local frame = debug and debug.getinfo(level + 1, "S")
  local file = frame and frame.source:match("^@/?(.*)")
    or select(2, pcall(error, "", level + 2)):match("^/?(.*):%d+: $")
  return file and "/" .. file
end

return function(host)
  local package, names = host.package, host.names
  local registry = {}

  -- The modules that are loading, outermost first. Catching their errors would lose the tracebacks, so one that fails
  -- stays here until a file below it moves on.
  local trail, started, followers = {}, host.started or {}, {}

  -- Plain modules may be loading already, if one of them is what first needed this. `host.order` lists them.
  for _, path in ipairs(host.order or {}) do
    if isUnfinished(package.loaded[names[path]]) then trail[#trail + 1] = { name = names[path], path = path } end
  end

  local function keepTrail(length)
    for index = #trail, length + 1, -1 do trail[index] = nil end
  end

  local function positionOf(key)
    for index, step in ipairs(trail) do
      if step.name == key or step.path == key then return index end
    end
  end

  --- Whether a step of the trail has neither ended nor failed, as far as can be told.
  local function isLoading(step)
    if not started[step.name] then return not step.name or isUnfinished(package.loaded[step.name]) end
    for level = 1, debug and MAX_LEVELS or 0 do
      local frame = debug.getinfo(level, "f")
      if not frame then return false end
      if frame.func == registry.run and select(2, debug.getlocal(level, 1)) == step.name then return true end
    end
    return true
  end

  --- The error for a module, by its name or path, that is still loading, if it is.
  function registry.cycle(key)
    local first = positionOf(key)
    if not (first and isLoading(trail[first])) then return nil end
    local chain = {}
    for index = first, #trail do
      if isLoading(trail[index]) then chain[#chain + 1] = trail[index].path end
    end
    chain[#chain + 1] = chain[1]
    return exports.cycle(chain)
  end

  --- Says why a module cannot be loaded now, if it cannot.
  function registry.obstacle(name, path)
    local isStuck = started[name] or isUnfinished(package.loaded[name])
    return registry.cycle(path or name) or isStuck and "loop or previous error loading module '" .. name .. "'"
  end

  --- Runs a compiled file as the module `name`, and returns what it does.
  function registry.run(name, path, chunk)
    local length = #trail
    trail[length + 1], started[name], names[path] = { name = name, path = path }, true, name
    local result = chunk(name, (path:gsub("^/", "")))
    keepTrail(length)
    started[name] = nil
    return result
  end

  --- Returns true and a module that `host.resolve` found, or false and why it cannot be run.
  function registry.load(found)
    local name, path, loaded = found.name, found.path, package.loaded
    if found.value then return true, found.value end
    if loaded[name] ~= nil and not isUnfinished(loaded[name]) then return true, loaded[name] end
    local obstacle = registry.obstacle(name, path)
    if obstacle then return false, obstacle end
    if not path or package.preload[name] then return true, host.require(name) end

    local chunk, problem = host.open(path)
    if not chunk then return false, ("module '%s' does not compile:\n  %s"):format(name, problem) end
    local result = registry.run(name, path, chunk)
    if result ~= nil then loaded[name] = result elseif loaded[name] == nil then loaded[name] = true end
    return true, loaded[name]
  end

  --- Like `load`, for a specifier written in the file `from`.
  function registry.import(specifier, from)
    local found, problem = host.resolve(specifier, from)
    if not found then return false, problem end

    local position = from and positionOf(from)
    local isProgram = from and not position and not names[from]
    if position or isProgram then keepTrail(position or 0) end
    if isProgram then trail[1] = { path = from } end
    local ok, value = registry.load(found)
    if isProgram then keepTrail(0) end

    local owner = found.specifier
    for _, member in ipairs(found.members) do
      if ok then ok, value = exports.get(value, member, owner) end
      owner = owner .. "." .. member
    end
    return ok, value
  end

  --- What the translation of the file at `path` is given.
  function registry.support(path)
    local file = setmetatable({ require = host.require }, { __index = support })

    local function pick(specifier, words)
      local ok, result = registry.import(specifier, path)
      if ok then ok, result = exports.pick(result, words, specifier) end
      return ok, result
    end

    --- `follow`, if given, sets the importer's locals, now and after each reload.
    function file.import(specifier, words, follow)
      local ok, values = pick(specifier, words)
      if not ok then error(values, 2) end
      if not follow then return support.unpack(values) end
      follow(support.unpack(values))
      followers[path .. " " .. specifier .. " " .. words] = function()
        local stillOk, newValues = pick(specifier, words)
        if stillOk then follow(support.unpack(newValues)) end
      end
    end

    function file.module(words, globals)
      return exports.new(path, words, globals)
    end

    function file.write(...)
      host.require("luan:Io").stdout.write(...)
    end

    return file
  end

  local function checkName(name)
    if type(name) ~= "string" then error("bad argument #1 (string expected, got " .. type(name) .. ")", 3) end
  end

  --- Returns a stand-in for a module, which loads it when it is first indexed, called or iterated.
  function registry.lazy(name)
    checkName(name)
    local found, problem = host.resolve(name, fileAt(2), true)
    local function module()
      if not found then error(problem, 3) end
      local ok, value = registry.load(found)
      return ok and value or error(value, 3)
    end
    return setmetatable({}, {
      __index = function(_, key) return module()[key] end,
      __newindex = function(_, key, value) module()[key] = value end,
      __call = function(_, ...) return module()(...) end,
      __len = function() return #module() end,
      __pairs = function() return pairs(module()) end,
      __ipairs = function() return ipairs(module()) end,
    })
  end

  --- Whether the file that calls it was run, rather than required or imported.
  function registry.isMain()
    local file = fileAt(2)
    -- After `return package.isMain()`, the nearest frame is that of whatever loaded the file.
    return not (file and (names[file] or file:find("^/rom/modules/")))
  end

  --- Runs a module's file again, with the old module as a third argument, and updates the old table in place.
  -- Returns the module, or nil and the reason why the old version stays.
  function registry.reload(name)
    checkName(name)
    local found, problem = host.resolve(name, fileAt(2), true)
    if not found then return nil, problem end
    local path, loaded = found.path, package.loaded
    if not path then return nil, "module '" .. name .. "' is not a file" end
    local chunk, syntaxError = host.open(path)
    if not chunk then return nil, syntaxError end

    name = found.name
    local old, length = loaded[name], #trail
    if isUnfinished(old) then old = nil end
    local ok, new = pcall(registry.run, name, path, function(_, file) return chunk(name, file, old) end)
    keepTrail(length)
    started[name] = nil
    if not ok then
      loaded[name] = old
      return nil, new
    end

    if type(old) == "table" and type(new) == "table" and not rawequal(old, new) then
      -- A table that is protected, or read-only, can only be replaced.
      if pcall(exports.replace, old, new) then new = old end
    elseif type(old) == "table" and new == nil then
      new = old
    end
    loaded[name] = new == nil or new
    local pending = {}
    for _, follow in pairs(followers) do pending[#pending + 1] = follow end
    for _, follow in ipairs(pending) do follow() end
    return loaded[name]
  end

  return registry
end

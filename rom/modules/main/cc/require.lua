--- Makes the `require` and `package` that each program gets.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect
local modules = require "moonrack.modules"

local STANDARD_LIBRARIES = { "_G", "bit32", "coroutine", "debug", "io", "math", "os", "string", "table", "utf8" }

-- Stands in `package.loaded` while a module runs, and stays if it fails. `module` knows it by its name.
local UNFINISHED = setmetatable({}, { __name = "unfinished module" })

local function defaultPath()
  local roots = { "", "/rom/modules/main/" }
  if turtle then roots[#roots + 1] = "/rom/modules/turtle/" end
  if commands then roots[#roots + 1] = "/rom/modules/command/" end
  for index, root in ipairs(roots) do roots[index] = root .. "?;" .. root .. "?.lua;" .. root .. "?/init.lua" end
  return table.concat(roots, ";")
end

local function replacePlain(text, old, new)
  return (text:gsub(old:gsub("%p", "%%%0"), (new:gsub("%%", "%%%%"))))
end

local function search(directory, name, templates)
  local misses = {}
  for template in templates:gmatch("[^;]+") do
    local path = replacePlain(template, "?", name)
    if path:sub(1, 1) ~= "/" then path = fs.combine(directory, path) end
    if modules.isFile(path) then return path end
    misses[#misses + 1] = "no file '" .. path .. "'"
  end
  return nil, table.concat(misses, "\n  ")
end

--- The templates that find the `.luax` and `.luan` files outside the ROM, where `templates` would find `.lua` ones.
local function dialectTemplates(templates)
  return (templates:gsub("[^;]+", function(template)
    local stem = not template:find("^/rom/") and template:match("^(.*)%.lua$")
    return stem and stem .. ".luax;" .. stem .. ".luan" or ""
  end))
end

--- Returns what the first willing loader gave, packed: the function to run, then its further arguments.
local function findLoader(package, name)
  local report = "module '" .. name .. "' not found:"
  for _, loader in ipairs(package.loaders) do
    local found = table.pack(loader(name))
    if found[1] and type(found[1]) ~= "string" then return found end
    -- CraftOS loaders explain a miss in their second result, and those written for plain Lua in their first.
    local reason = found[1] or found[2]
    if reason then report = report .. "\n  " .. tostring(reason):gsub("^%s+", "") end
  end
  return nil, report
end

--- Returns a `require` function and its `package` table. Modules run in `environment`, and relative entries of
-- `package.path` start from `directory`.
local function make(environment, directory)
  expect(1, environment, "table")
  expect(2, directory, "string")

  local package = { config = "/\n;\n?\n!\n-", path = defaultPath(), preload = {}, loaded = {} }
  for _, name in ipairs(STANDARD_LIBRARIES) do package.loaded[name] = _G[name] end
  package.loaded.package = package

  --- Returns the first file of `path` that exists for `name`, or nil and the places tried.
  function package.searchpath(name, path, separator, replacement)
    expect(1, name, "string")
    expect(2, path, "string")
    separator = expect(3, separator, "string", "nil") or "."
    replacement = expect(4, replacement, "string", "nil") or "/"
    return search(directory, separator == "" and name or replacePlain(name, separator, replacement), path)
  end

  --- Lets a table made by `module` read the program's globals.
  function package.seeall(module)
    expect(1, module, "table")
    if not getmetatable(module) then setmetatable(module, {}) end
    getmetatable(module).__index = environment
  end

  -- The rest of the module system starts with the first dialect or addition to `package` that the program uses.
  local host = { environment = environment, directory = directory, package = package, names = {}, order = {} }
  local function extended()
    host.loader = host.loader or modules.newLoader(host)
    return host.loader
  end

  for _, name in ipairs { "isMain", "lazy", "reload" } do
    package[name] = function(...) return extended().registry[name](...) end
  end

  if modules.isVanilla then
    package.seeall, package.isMain, package.lazy, package.reload = nil, nil, nil, nil
    package.loaded.io, package.loaded.os = nil, nil
  end

  local function isExtended(name, path)
    if modules.isVanilla then return host.loader end
    if host.loader or not path and (name:find("^%a+:") or name == "java") then return true end
    return (not path or path:find("^/rom/")) and package.searchpath(name, dialectTemplates(package.path))
  end

  package.loaders = {
    function(name)
      if package.preload[name] then return package.preload[name] end
      return nil, "no field package.preload['" .. name .. "']"
    end,
    function(name)
      local path, misses = package.searchpath(name, package.path)
      if isExtended(name, path) then
        local run, problem = extended().find(name)
        if run or problem then return run, problem or path end
      end
      if not path then return nil, misses end
      local file = path:gsub("^/?", "/", 1)
      host.names[file], host.order[#host.order + 1] = name, file
      local chunk, problem = loadfile(path, nil, environment)
      return chunk, problem or path
    end,
  }

  local function requireModule(name)
    expect(1, name, "string")
    local loaded = package.loaded
    if rawequal(loaded[name], UNFINISHED) then
      local cycle = host.loader and host.loader.registry.cycle(name)
      error(cycle or "loop or previous error loading module '" .. name .. "'", 0)
    end
    if loaded[name] then return loaded[name] end

    local found, report = findLoader(package, name)
    if not found then error(report, 2) end

    loaded[name] = UNFINISHED
    local result = found[1](name, table.unpack(found, 2, found.n))
    if result ~= nil then
      loaded[name] = result
    elseif loaded[name] == nil or rawequal(loaded[name], UNFINISHED) then
      loaded[name] = true
    end
    return loaded[name]
  end

  host.require, host.extended = requireModule, extended
  return requireModule, package
end

return { make = make }

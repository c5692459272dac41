-- The ROM's own `require`: `local require = dofile("rom/modules/main/moonrack/system.lua")`.
--
-- Its modules are apart from every program's `package.loaded`. Heavy ones are required at their first use, by which
-- time a program may have replaced `fs` or `load`, so it keeps the ones that it found at the start.
--
-- Programs load ROM files again by path, so the instances are kept in the registry. There is one for each `_G`: a
-- sandbox that runs the shell on globals of its own must not get modules that use the real ones.

local registry = debug and debug.getregistry and debug.getregistry() or {}

local function newRequire()
  local open, load, loaded = fs.open, load, {}
  local rom = registry.moonrack_rom
  local environment = setmetatable({}, { __index = _G })

  function environment.require(name)
    local module = loaded[name]
    if module then return module end

    local path = "/rom/modules/main/" .. name:gsub("%.", "/") .. ".lua"
    local source = rom and rom.open == open and rom.read(path)
    if not source then
      local file = assert(open(path, "r"))
      source = file.readAll()
      file.close()
    end
    module = assert(load(source, "@" .. path, "t", environment))(name)
    loaded[name] = module
    return module
  end

  return environment.require
end

local instances = registry.moonrack_require or setmetatable({}, { __mode = "k" })
registry.moonrack_require = instances

if _G and not instances[_G] then instances[_G] = newRequire() end
instances.first = instances.first or instances[_G]
return instances[_G or "first"]

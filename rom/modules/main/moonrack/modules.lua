-- The way in to `.luax`, `.luan` and the additions to `package`. It is all that is loaded until one of them is used.

local natives = debug and debug.getregistry and debug.getregistry().moonrack_natives
local rawLoad, getupvalue = load, debug and debug.getupvalue

local modules = {
  --- The extensions of programs and modules, in order of preference.
  EXTENSIONS = { ".lua", ".luax", ".luan" },
  --- Whether the computer has only what the game has: see `moonrack.bios.vanilla`.
  isVanilla = false,
  --- The environments of the programs that shells are running, under `--watch`.
  running = setmetatable({}, { __mode = "k" }),
}

function modules.isDialect(path)
  return path:lower():find("%.lua[xn]$") ~= nil
end

function modules.isFile(path)
  return fs.exists(path) and not fs.isDir(path)
end

--- Makes the loader of a program on this computer, from what `cc.require` knows of it.
function modules.newLoader(host)
  host.natives, host.isFile, host.read = natives, modules.isFile, require("moonrack.source").read
  function host.load(code, name, environment)
    return rawLoad(code, name, "t", environment)
  end
  return require("moonrack.modules.loader")(host)
end

--- What `cc.require` knows of the program that it made `own` for, if it did: its `require`, or a searcher of `package`.
-- A weak table would hold on to every program that has ended until memory fills, which on an idle computer is never.
function modules.hostOf(own, package)
  if not getupvalue or type(own) ~= "function" then return nil end
  for index = 1, 255 do
    local name, host = getupvalue(own, index)
    if not name then return nil end
    if name == "host" and type(host) == "table" then
      if rawequal(rawget(host, package and "package" or "require"), package or own) then return host end
    end
  end
end

--- The loader that goes with an environment's `require`. Without one, imports get a `package` of their own.
function modules.loaderOf(environment, directory)
  local ok, own = pcall(function() return environment.require end)
  return (ok and modules.hostOf(own) or modules.hostOf((require("cc.require").make(environment, directory)))).extended()
end

--- Compiles the text of the file at `path`, in the language that its extension names.
function modules.load(text, path, mode, environment)
  if not modules.isDialect(path) or mode == "b" then return load(text, "@/" .. path, mode, environment) end
  return modules.loaderOf(environment, fs.getDir(path)).compile("/" .. path, text, environment)
end

return modules

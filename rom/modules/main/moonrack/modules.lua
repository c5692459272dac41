-- The way in to `.luax`, `.luan` and the additions to `package`. It is all that is loaded until one of them is used.

local natives = debug and debug.getregistry and debug.getregistry().moonrack_natives
local rawLoad = load

local modules = {
  --- The extensions of programs and modules, in order of preference.
  EXTENSIONS = { ".lua", ".luax", ".luan" },
  --- Whether the computer has only what the game has: see `moonrack.bios.vanilla`.
  isVanilla = false,
  --- From each `require` that `cc.require` made, to a function that returns its program's loader.
  loaders = setmetatable({}, { __mode = "kv" }),
  --- From each `package` that `cc.require` made, to the names of its modules by their paths.
  names = setmetatable({}, { __mode = "k" }),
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

--- The loader that goes with an environment's `require`. Without one, imports get a `package` of their own.
function modules.loaderOf(environment, directory)
  local ok, own = pcall(function() return environment.require end)
  return (ok and modules.loaders[own] or modules.loaders[require("cc.require").make(environment, directory)])()
end

--- Compiles the text of the file at `path`, in the language that its extension names.
function modules.load(text, path, mode, environment)
  if not modules.isDialect(path) or mode == "b" then return load(text, "@/" .. path, mode, environment) end
  return modules.loaderOf(environment, fs.getDir(path)).compile("/" .. path, text, environment)
end

return modules

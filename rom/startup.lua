-- The first shell runs this: it sets the path and the aliases, then runs the computer's startup files.

local folders = { ".", "/rom/programs" }
local function addFolder(name, wanted)
  if wanted then folders[#folders + 1] = "/rom/programs/" .. name end
end

addFolder("http", http)
addFolder("advanced", term.isColour())
addFolder("turtle", turtle)
addFolder("rednet", not turtle)
addFolder("fun", not turtle)
addFolder("fun/advanced", not turtle and term.isColour())
addFolder("pocket", pocket)
addFolder("command", commands)
shell.setPath(table.concat(folders, ":"))

for alias, program in pairs {
  background = "bg", clr = "clear", cp = "copy", dir = "list", foreground = "fg", ls = "list", mv = "move",
  rm = "delete", rs = "redstone", sh = "shell",
} do
  shell.setAlias(alias, program)
end

local console = dofile("rom/modules/main/moonrack/system.lua")("moonrack.console")

-- A program from `moonrack run` takes the place of everything below.
if console.host.program then return end

local function filesIn(folder)
  local files = {}
  for _, name in ipairs(fs.isDir(folder) and fs.list(folder) or {}) do
    local path = "/" .. fs.combine(folder, name)
    if name:sub(1, 1) ~= "." and not fs.isDir(path) then files[#files + 1] = path end
  end
  return files
end

--- Lists the program `startup` or `startup.lua` of a drive, then the files of its `startup` folder.
local function startupFilesOf(root)
  local folder = "/" .. fs.combine(root, "startup")
  local files, program = filesIn(folder), shell.resolveProgram(folder)
  if program then table.insert(files, 1, "/" .. program) end
  return files
end

--- The first disk that has startup files takes the place of the computer's own.
local function startupFiles()
  for _, name in ipairs(settings.get("shell.allow_disk_startup") and peripheral.getNames() or {}) do
    local files = disk.hasData(name) and startupFilesOf(disk.getMountPath(name)) or {}
    if #files > 0 then return files end
  end
  return settings.get("shell.allow_startup") and startupFilesOf("/") or {}
end

for _, path in ipairs(filesIn("/rom/autorun")) do shell.execute(path) end
if settings.get("motd.enable") and not console.host.startupOnly then shell.execute("/rom/programs/motd.lua") end
for _, path in ipairs(startupFiles()) do
  if not shell.execute(path) then console.reportError() end
end

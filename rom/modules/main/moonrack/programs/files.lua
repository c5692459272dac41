--- Reading, saving and relocating files on behalf of a user.
local splitMark = require("moonrack.source").splitMark

local files = {}

--- The bytes of a file, or nil and the reason.
function files.read(path)
  local handle, problem = fs.open(path, "rb")
  if not handle then return nil, problem end
  local contents = handle.readAll() or ""
  handle.close()
  return contents
end

--- The lines of a text, whichever line ending it uses.
function files.lines(contents)
  local text = splitMark(contents)
  if text:sub(-1) ~= "\n" then text = text .. "\n" end
  local lines = {}
  for line in text:gmatch("([^\n]*)\n") do lines[#lines + 1] = line:gsub("\r$", "") end
  return lines
end

local function overwrite(path, contents)
  local handle, problem = fs.open(path, "wb")
  if not handle then return false, problem end
  local written, writeProblem = pcall(handle.write, contents)
  local closed, closeProblem = pcall(handle.close)
  return written and closed, writeProblem or closeProblem
end

--- Replaces a file's contents. On failure it returns false and the reason, and the file is as it was.
function files.write(path, contents)
  local existed = fs.exists(path)
  local previous = existed and files.read(path)
  if previous and not fs.isReadOnly(path) then
    -- Opening a file empties it, and a disk that is over its quota would not take the old contents back.
    local free = fs.getFreeSpace(path)
    if type(free) == "number" and #contents > free + #previous then return false, "Out of space" end
  end

  local ok, problem = overwrite(path, contents)
  if ok then return true end
  if previous then
    overwrite(path, previous)
  elseif not existed and fs.exists(path) then
    fs.delete(path)
  end
  return false, problem
end

--- Resolves the file that an editor should open. A new file without an extension gets the one that a setting names.
function files.resolveDocument(name, extensionSetting)
  local path = shell.resolve(name)
  local extension = settings.get(extensionSetting)
  if fs.exists(path) or fs.getName(path):find(".", 1, true) or type(extension) ~= "string" or extension == "" then
    return path
  end
  return path .. "." .. extension
end

--- Why nothing can be created at a path, or nil if something can.
function files.checkDestination(path)
  if fs.exists(path) then return "Destination exists" end
  if fs.isReadOnly(path) then return "Destination is read-only" end
end

--- Calls `transfer(source, destination)` for each file that a wildcard matches, and prints the refusals it returns.
function files.transferAll(pattern, target, transfer)
  local sources, destination = fs.find(shell.resolve(pattern)), shell.resolve(target)
  if #sources == 0 then return printError("No matching files") end
  local intoDirectory = fs.isDir(destination)
  if #sources > 1 and not intoDirectory then return printError("Cannot overwrite file multiple times") end

  for _, source in ipairs(sources) do
    local path = intoDirectory and fs.combine(destination, fs.getName(source)) or destination
    local _, problem = pcall(transfer, source, path)
    if problem then printError(problem) end
  end
end

return files

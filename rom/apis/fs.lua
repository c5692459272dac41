--- The host's `fs`, with the functions that are built on it.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect, field = require("cc.expect").expect, require("cc.expect").field

for name, native in pairs(fs) do _ENV[name] = native end

local function completePath(text, location, files, directories, hidden)
  local folder, partial = text:match("^(.*[/\\])([^/\\]*)$")
  folder, partial = folder or "", partial or text
  local directory = fs.combine(folder:find("^[/\\]") and "" or location, folder)
  local results = {}
  if not fs.isDir(directory) then return results end

  if directories and text == "" then results[1] = "." end
  if directory ~= "" and (text == "" or text == ".") then
    results[#results + 1] = (directories and ".." or "../"):sub(#text + 1)
  end

  local showHidden = hidden or partial:sub(1, 1) == "."
  for _, name in ipairs(fs.list(directory)) do
    if name:sub(1, #partial) == partial and (showHidden or name:sub(1, 1) ~= ".") then
      local suffix, isDirectory = name:sub(#partial + 1), fs.isDir(fs.combine(directory, name))
      if isDirectory then results[#results + 1] = suffix .. "/" end
      if suffix ~= "" and (isDirectory and directories or not isDirectory and files) then
        results[#results + 1] = suffix
      end
    end
  end
  return results
end

--- Returns the suffixes that make `text`, seen from the folder `location`, a path. A folder always appears with a
-- slash, to go on from. The third argument may be a table of `include_files`, `include_dirs` and `include_hidden`.
function complete(text, location, files, directories)
  expect(1, text, "string")
  expect(2, location, "string")
  local hidden
  if type(files) == "table" then
    local options = files
    files = field(options, "include_files", "boolean", "nil")
    directories = field(options, "include_dirs", "boolean", "nil")
    hidden = field(options, "include_hidden", "boolean", "nil")
  else
    expect(3, files, "boolean", "nil")
    expect(4, directories, "boolean", "nil")
  end
  return completePath(text, location, files ~= false, directories ~= false, hidden ~= false)
end

--- Whether a path is where a drive is mounted, such as `/`, `rom` or `disk`.
function isDriveRoot(path)
  expect(1, path, "string")
  local parent = fs.getDir(path)
  if parent == ".." then return true end
  local drive = fs.getDrive(path)
  return drive ~= nil and drive ~= fs.getDrive(parent)
end

local cli = require("moonrack.programs.cli")

if cli.lacks("mounter") then return end

local path, folder, readOnly = ...
if path == "list" and not folder then
  for place, folders in pairs(mounter.list()) do print("/" .. place .. " on " .. table.concat(folders, ", ")) end
  return
end
if not folder then return cli.usages({ "<path> <folder> [read-only]", "list" }) end

local ok, mounted = pcall(mounter.mount, shell.resolve(path), folder, readOnly ~= "false")
if not (ok and mounted) then printError("Could not mount " .. folder .. (ok and "" or ": " .. mounted)) end

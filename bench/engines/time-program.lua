-- Times `run-program.lua` on a Lua that is installed, and prints the milliseconds and the checksum.
local host, root, folder, name = ...
local open, clock, stdout = io.open, os.clock, io.stdout

local function read(path)
  local file = open((path:find("^rom/") and root or folder) .. "/" .. path, "rb")
  if not file then return nil end
  local text = file:read("*a")
  file:close()
  return text
end

local start = clock()
local checksum = assert(loadfile(host))(read, name)
stdout:write((clock() - start) * 1000, " ", checksum)

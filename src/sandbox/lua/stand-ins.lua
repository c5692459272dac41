-- What libraries written for a desktop Lua look for as they load, with nothing behind it: no file can be opened, and
-- what is written is printed. The script's own globals of these names are left alone.

local traceback = ...
local print, select, tostring = print, select, tostring

local function refuse(path)
  return nil, tostring(path) .. ": a sandbox has no files", 2
end

local unfinishedLine = ""

local File = {}
File.__index = File

function File:write(...)
  for index = 1, select("#", ...) do
    local text, from = tostring((select(index, ...))), 1
    for ending in text:gmatch("()\n") do
      print(unfinishedLine .. text:sub(from, ending - 1))
      unfinishedLine, from = "", ending + 1
    end
    unfinishedLine = unfinishedLine .. text:sub(from)
  end
  return self
end

function File:flush()
  if unfinishedLine ~= "" then self:write("\n") end
  return self
end

function File.read() return nil end
function File.lines() return File.read end
function File.close() return true end
File.setvbuf = File.close

local stdin, stdout, stderr = setmetatable({}, File), setmetatable({}, File), setmetatable({}, File)

io = io or {
  stdin = stdin,
  stdout = stdout,
  stderr = stderr,
  open = refuse,
  read = File.read,
  lines = function(path) return path == nil and File.read or error(select(2, refuse(path)), 2) end,
  input = function() return stdin end,
  output = function() return stdout end,
  write = function(...) return stdout:write(...) end,
  flush = function() return stdout:flush() end,
  type = function(value) return getmetatable(value) == File and "file" or nil end,
}

local function nothing() return nil end

debug = debug or {
  traceback = traceback,
  getinfo = nothing,
  gethook = nothing,
  sethook = nothing,
  setmetatable = nothing,
}

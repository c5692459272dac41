--- Lua's `io` library, on the computer's files and terminal.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect
local console = require "moonrack.console"

local typeOf = _G.type

-- A file wraps a handle from `fs.open`, in `_handle`, and loses it when it is closed.
local methods = {}
local File = { __name = "FILE*", __index = methods }

function File:__tostring()
  if not self._handle then return "file (closed)" end
  return "file (" .. tostring(self._handle):gsub("^table: ", "") .. ")"
end

local function newFile(handle)
  return setmetatable({ _handle = handle }, File)
end

--- Returns the handle of an open file. Errors blame the caller's caller.
local function handleOf(file)
  if getmetatable(file) ~= File then error("bad argument #1 (FILE expected, got " .. typeOf(file) .. ")", 3) end
  return file._handle or error("attempt to use a closed file", 3)
end

local function readNumber(handle)
  if not handle.seek then return tonumber(handle.readLine()) end

  local function nextCharacter()
    return handle.read(1) or ""
  end
  local character, numeral = nextCharacter(), ""
  while character:find("%s") do character = nextCharacter() end
  -- A character belongs to the numeral as long as one more digit would complete it.
  while character:find("%S") and #numeral < 200 and tonumber(numeral .. character .. "0") do
    numeral, character = numeral .. character, nextCharacter()
  end
  if character ~= "" then handle.seek("cur", -1) end
  return tonumber(numeral)
end

local READERS = {
  l = function(handle) return handle.readLine() end,
  L = function(handle) return handle.readLine(true) end,
  a = function(handle) return handle.readAll and (handle.readAll() or "") end,
  n = require("moonrack.modules").isVanilla and function() end or readNumber,
}

--- Reads one value for each format: "l" a line, "L" a line with its end, "a" the rest, "n" a number, or a count of
-- bytes. The first that fails gives nil, and is the last result.
function methods:read(...)
  local handle = handleOf(self)
  if not handle.readLine then return nil, "file is not readable" end
  if select("#", ...) == 0 then return (handle.readLine()) end

  local results = table.pack(...)
  for index = 1, results.n do
    local format = expect(index, results[index], "string", "number")
    if typeOf(format) == "number" then
      results[index] = handle.read and handle.read(format)
    else
      local reader = READERS[format:match("^%*?(.?)")] or error(("bad argument #%d (invalid format)"):format(index), 2)
      results[index] = reader(handle)
    end
    if results[index] == nil then return table.unpack(results, 1, index) end
  end
  return table.unpack(results, 1, results.n)
end

--- Writes strings and numbers, and returns the file.
function methods:write(...)
  local handle = handleOf(self)
  if not handle.write then return nil, "file is not writable" end
  local values = { ... }
  for index = 1, select("#", ...) do
    local value = values[index]
    -- A handle in binary mode would take a number for a byte.
    handle.write(typeOf(value) == "string" and value or tostring(expect(index, value, "string", "number")))
  end
  return self
end

local function iterate(file, closeAtEnd, ...)
  local formats = table.pack(...)
  local function finishing(first, ...)
    if first == nil and closeAtEnd then file:close() end
    return first, ...
  end
  return function()
    if not file._handle then error("file is already closed", 2) end
    return finishing(file:read(table.unpack(formats, 1, formats.n)))
  end
end

--- Returns an iterator that reads with the given formats, by default a line at a time.
function methods:lines(...)
  if not handleOf(self).readLine then return nil, "file is not readable" end
  return iterate(self, false, ...)
end

--- Moves to `offset` from "set", "cur" or "end", and returns the position from the start.
function methods:seek(whence, offset)
  local handle = handleOf(self)
  if not handle.seek then return nil, "file is not seekable" end
  return handle.seek(whence, offset)
end

function methods:flush()
  local handle = handleOf(self)
  if handle.flush then handle.flush() end
  return true
end

--- Accepted for compatibility: the host decides how to buffer.
function methods:setvbuf()
  handleOf(self)
  return true
end

function methods:close()
  local handle = handleOf(self)
  if not handle.close then return nil, "attempt to close standard stream" end
  self._handle = nil
  handle.close()
  return true
end

stdin = newFile { readLine = function(keepEnd) return _G.read() .. (keepEnd and "\n" or "") end }
stdout = newFile { write = function(text) _G.write(text) end }
stderr = newFile { write = function(text) console.asError(_G.write, text) end }

local currentInput, currentOutput = stdin, stdout

--- Opens a file in a mode of `fs.open`, by default "r". Returns it, or nil and the reason why not.
function open(path, mode)
  expect(1, path, "string")
  expect(2, mode, "string", "nil")
  local handle, problem = fs.open(path, mode or "r")
  if not handle then return nil, problem end
  return newFile(handle)
end

--- Turns a path into a file, or raises an error that blames the caller's caller.
local function toFile(file, mode)
  if getmetatable(file) == File then return file end
  if typeOf(file) ~= "string" then error("bad argument #1 (FILE expected, got " .. typeOf(file) .. ")", 3) end
  local opened, problem = open(file, mode)
  return opened or error(problem, 3)
end

--- Returns the default input, after changing it if a file or a path is given.
function input(file)
  if file ~= nil then currentInput = toFile(file, "r") end
  return currentInput
end

--- Returns the default output, after changing it if a file or a path is given.
function output(file)
  if file ~= nil then currentOutput = toFile(file, "w") end
  return currentOutput
end

--- Iterates over the file at `path`, which is closed at its end, or over the default input.
function lines(path, ...)
  if expect(1, path, "string", "nil") then return iterate(toFile(path, "r"), true, ...) end
  return currentInput:lines(...)
end

function read(...)
  return currentInput:read(...)
end

function write(...)
  return currentOutput:write(...)
end

function flush()
  return currentOutput:flush()
end

--- Closes a file, by default the default output.
function close(file)
  return methods.close(file or currentOutput)
end

--- Returns "file", "closed file", or nil for anything else.
function type(value)
  if getmetatable(value) ~= File then return nil end
  return value._handle and "file" or "closed file"
end

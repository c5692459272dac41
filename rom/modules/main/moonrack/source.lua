-- Turns a file into a program: its text as people save it, and the environment that it runs in.

local rom = debug and debug.getregistry and debug.getregistry().moonrack_rom

local source = {}

--- Splits off the UTF-8 byte order mark that some editors save. Returns the text, then the mark or "".
function source.splitMark(contents)
  local mark = contents:match("^\239\187\191")
  return mark and contents:sub(#mark + 1) or contents, mark or ""
end

--- Returns the text of a file without any byte order mark, or nil and the reason why not.
function source.read(path)
  local own = rom and rom.open == fs.open and rom.read(path)
  if own then return own end
  local file, problem = fs.open(path, "r")
  if not file then return nil, fs.exists(path) and not fs.isDir(path) and problem or "File not found" end
  local text = file.readAll()
  file.close()
  return (source.splitMark(text))
end

--- Returns the Lua of a text. A first line that starts with `#` is left empty, which keeps the line numbers.
function source.code(text)
  if text:sub(1, 1) ~= "#" then return text end
  return text:sub(text:find("[\r\n]") or #text + 1)
end

local function refuseGlobal(_, name)
  error("Attempt to create global " .. tostring(name), 2)
end

--- Lets `environment` read the globals, and returns it. With `bios.strict_globals`, it accepts no new ones.
function source.inheritGlobals(environment)
  local strict = settings.get("bios.strict_globals")
  return setmetatable(environment, { __index = _G, __newindex = strict and refuseGlobal or nil })
end

--- Returns the function that runs `chunk` as a program. Where there is `router`, one with callbacks takes its place.
function source.asProgram(chunk)
  return chunk
end

return source

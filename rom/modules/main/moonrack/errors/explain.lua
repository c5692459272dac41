-- Writes what is shown below an error's message: the line at fault and the calls that led to it.

local source = require "moonrack.source"

-- A screen has 19 rows, and the message must not scroll off it.
local MAX_CALLS, MAX_LINE_LENGTH = 8, 140

local explain = {}

--- Returns line `number` of `text` for display. An error at the end of a file is shown at its last line of code.
local function quote(text, number)
  local position, shown, shownNumber = 1, nil, nil
  for current = 1, number do
    local stop = text:find("\n", position, true) or #text + 1
    local first = text:find("%S", position)
    if first and first < stop then shown, shownNumber = text:sub(first, stop - 1), current end
    if stop > #text then break end
    position = stop + 1
  end
  if not shown or shown:find("\0", 1, true) then return nil end
  shown = #shown > MAX_LINE_LENGTH and shown:sub(1, MAX_LINE_LENGTH) .. "..." or shown:gsub("%s+$", "")
  return ("  %d | %s"):format(shownNumber, shown)
end

local function quoteChunk(name, number, sources)
  local text = sources[name] or name:sub(1, 1) == "@" and source.read(name:sub(2))
  return text and quote(text, number) or nil
end

local function suggestion(message, frame, sources)
  if not (message:find("%(a nil value%)$") and frame and frame.variables) then return nil end
  local line = quoteChunk(frame.source, frame.currentline, sources) or ""
  return require("moonrack.errors.suggest")(message, frame.variables, line)
end

local function isLua(frame)
  return frame.currentline and frame.currentline > 0
end

local function isUsers(frame)
  return isLua(frame) and not frame.source:find("^@/?rom/")
end

--- The inner workings of the APIs would crowd the program's own calls out of a traceback.
local function isWorthShowing(frame)
  return isLua(frame) and not frame.source:find("^@/?rom/apis/") and not frame.source:find("^@/?rom/modules/main/cc/")
    and not frame.source:find("/moonrack/background%.lua$")
end

local function findFrame(frames, accepts)
  for _, frame in ipairs(frames) do
    if accepts(frame) then return frame end
  end
end

local function describeCall(frame)
  local callee = frame.what == "main" and "main chunk"
    or frame.name and frame.name ~= "?" and ("function '%s'"):format(frame.name)
    or ("function <line %d>"):format(frame.linedefined)
  return ("  %s:%d: in %s"):format(frame.short_src, frame.currentline, callee)
end

local function traceback(frames)
  local lines, previous, omitted = { "stack traceback:" }, nil, frames.truncated
  for _, frame in ipairs(frames) do
    local call = isWorthShowing(frame) and describeCall(frame)
    if call and (call == previous or #lines > MAX_CALLS) then
      omitted = true
    elseif call then
      lines[#lines + 1], previous = call, call
    end
  end
  if omitted then lines[#lines + 1] = "  ..." end
  return #lines > 1 and table.concat(lines, "\n") or nil
end

--- Whether a program raised a message with no position, which is how it speaks to its user rather than its author.
local function isForUser(failure)
  local raiser, caller = failure.frames[1], failure.frames[2]
  return type(failure.value) == "string" and raiser and raiser.func == error and caller and isUsers(caller)
end

function explain.failure(failure, sources)
  local frames, message = failure.frames, type(failure.value) == "string" and failure.value or ""
  local lines = {}
  local function add(line)
    lines[#lines + 1] = line
  end

  -- A position inside the ROM says less than the line of the program that called it.
  local file, number = message:match("^([^\n]-):(%d+):")
  local usersFrame = findFrame(frames, isUsers)
  if file and not (usersFrame and file:find("^/?rom/")) then
    local frame = findFrame(frames, function(frame) return frame.short_src == file end)
    local chunk = frame and frame.source or (sources["=" .. file] and "=" or "@") .. file
    add(quoteChunk(chunk, tonumber(number), sources))
  elseif usersFrame and (file or not isForUser(failure)) then
    add(("at %s:%d"):format(usersFrame.short_src, usersFrame.currentline))
    add(quoteChunk(usersFrame.source, usersFrame.currentline, sources))
  else
    return ""
  end

  add(suggestion(message, frames[1], sources))

  -- `require` reports a module that does not compile on a later line of its message.
  file, number = message:match("\n  (/[^\n]-):(%d+):")
  if file then
    add(("at %s:%s"):format(file, number))
    add(quoteChunk("@" .. file, tonumber(number), sources))
  end
  if not router and message:find("global 'router'", 1, true) then
    add("router needs --router URL, or on a server an admin's grant and then a reboot.")
  end
  add(traceback(frames))
  return table.concat(lines, "\n")
end

function explain.syntax(message, text)
  local number = message:match("^.-:(%d+):")
  return number and quote(text, tonumber(number)) or ""
end

return explain

--- Runs code so that an error can be shown with the text of its line and a traceback.

-- A sandbox may have no `debug`, and then gets messages without tracebacks.
local getinfo, getlocal, status = debug and debug.getinfo, debug and debug.getlocal, coroutine.status

-- Under `--vanilla`. It is in the registry since each program may load a copy of this module.
local onMessage = debug and debug.getregistry and debug.getregistry().moonrack_onMessage

local MAX_FRAMES = 40

local errors = {}

--- Returns a coroutine that failed, among the locals of a frame. `parallel` and other schedulers raise a coroutine's
-- error again, and the stack that explains it is the one that the coroutine left.
local function failedThread(thread, level)
  for index = 1, math.huge do
    local name, value = getlocal(thread, level, index)
    if not name then return nil end
    if type(value) == "thread" and status(value) == "dead" and getinfo(value, 0, "l") then return value end
  end
end

--- The locals and upvalues that a frame can see, by name. A false value stands for nil.
local function variablesOf(thread, level, fn)
  local variables = {}
  for _, get in ipairs {
    function(index) return debug.getupvalue(fn, index) end,
    -- On the running thread, this function and the one around it each put the frame one level further away.
    function(index) return getlocal(thread, thread == coroutine.running() and level + 2 or level, index) end,
  } do
    for index = 1, math.huge do
      local name, value = get(index)
      if not name then break end
      variables[name] = value or false
    end
  end
  return variables
end

--- Adds the frames of `thread` from `first`, the function that raised the error, out to `errors.try`.
local function collect(frames, thread, first, seen)
  seen[thread] = true
  local raiser = getinfo(thread, first, "f")
  -- On the running thread, the call to `failedThread` puts every frame one level further away.
  local inner = raiser and raiser.func == error and getinfo(thread, first + 1, "l")
    and failedThread(thread, first + (thread == coroutine.running() and 2 or 1))
  if inner and not seen[inner] then collect(frames, inner, 0, seen) end

  for level = first, math.huge do
    local frame = getinfo(thread, level, "Slnf")
    if not frame or frame.func == errors.try then return end
    if #frames == MAX_FRAMES then
      frames.truncated = true
      return
    end
    if #frames == 0 then frame.variables = variablesOf(thread, level, frame.func) end
    frames[#frames + 1] = frame
  end
end

--- Like `pcall`, but a failure is described by a table for `errors.show`, whose `value` is what was raised.
function errors.try(fn, ...)
  local frames = {}
  local results = table.pack(xpcall(fn, function(value)
    -- Levels 1 to 3 are `collect`, `pcall` and this handler. Without room for a traceback, the message must survive.
    pcall(collect, frames, (coroutine.running()), 4, {})
    return value
  end, ...))
  if results[1] then return table.unpack(results, 1, results.n) end
  if onMessage and type(results[2]) == "string" then onMessage(results[2]) end
  return false, { value = results[2], frames = frames }
end

--- The status of a failure that is only a program calling `os.exit`.
function errors.exitStatus(failure)
  local metatable = type(failure.value) == "table" and getmetatable(failure.value)
  local isExit = type(metatable) == "table" and rawget(metatable, "__name") == "exit"
  return isExit and tonumber(rawget(failure.value, "status") or "")
end

--- The message is printed before the rest is loaded, because the failed program may have left no file to be opened.
local function explain(kind, ...)
  local ok, details = pcall(function(...) return require("moonrack.errors.explain")[kind](...) end, ...)
  if ok and details ~= "" then printError(details) end
end

--- The message of a failure, or nil if the program gave none.
function errors.messageOf(failure)
  if not failure.value or failure.value == "" then return nil end
  local ok, message = pcall(tostring, failure.value)
  if not ok or type(message) ~= "string" then message = ("(error object is a %s)"):format(type(failure.value)) end
  return message
end

--- Prints a failure. `sources` maps the names of chunks that are not files to their text.
function errors.show(failure, sources)
  local message = errors.messageOf(failure)
  if not message then return end
  printError(message)
  if failure.value ~= "Terminated" then explain("failure", failure, sources or {}) end
end

--- Prints the message that `load` gave for `text`, and the line that it names.
function errors.showSyntax(message, text)
  printError(message)
  explain("syntax", message, text)
end

return errors

-- The globals that wait for events. Programs replace any one of them and expect the others to follow.

local require = ...
local expect = require("cc.expect").expect

--- Waits for an event, or for one named `filter`, and returns it. `terminate` is returned whatever the filter.
function os.pullEventRaw(filter)
  return coroutine.yield(filter)
end

local function unlessTerminated(...)
  if ... == "terminate" then error("Terminated", 0) end
  return ...
end

--- Like `os.pullEventRaw`, but `terminate` raises the error "Terminated".
function os.pullEvent(filter)
  return unlessTerminated(os.pullEventRaw(filter))
end

--- Waits for `seconds`, rounded up to a step of 0.05. Other events are lost meanwhile.
function sleep(seconds)
  expect(1, seconds, "number", "nil")
  local timer = os.startTimer(seconds or 0)
  repeat
    local _, fired = os.pullEvent("timer")
  until fired == timer
end

function os.sleep(seconds)
  return sleep(seconds)
end

-- With this, a coroutine manager leaves the events that need no thought to the runtime, until a program replaces one of
-- the `plain` values, to which rednet adds two. `interests` has, for a function that waits for any event, the set of
-- names that it acts on.
local registry = debug.getregistry()
registry.moonrack_passing = {
  os = os,
  passEvents = registry.moonrack_natives.passEvents,
  plain = { _G, os, os.pullEventRaw, coroutine, coroutine.yield },
  interests = setmetatable({}, { __mode = "k" }),
}

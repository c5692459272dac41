--- `expect(value).toBe(other)` and the other assertions, each with an opposite under `.never`.

local compare = require "moonrack.testing.compare"
local mocks = require "moonrack.testing.mocks"

-- A spec may load `moon.all` or `lua51`, which replace these two.
local pcall, type = pcall, type
local getinfo, show = debug.getinfo, compare.show

local function callsOf(spy)
  return mocks.callsOf(spy) or error("expected a spy, got " .. show(spy), 4)
end

local function expected(actual, claim)
  return ("expected %s to %s"):format(show(actual), claim)
end

--- Each returns whether it holds, what it claims, and perhaps a better message for when it does not hold.
local matchers = {}

function matchers.toBe(actual, wanted)
  if actual == wanted then return true, "be " .. show(wanted) end
  return false, nil, compare.mismatch(actual, wanted)
end

function matchers.toEqual(actual, wanted)
  local differences = compare.differences(actual, wanted)
  return not differences, "equal that", differences
end

function matchers.toBeNear(actual, wanted, tolerance)
  tolerance = tolerance or 1e-9
  local holds = type(actual) == "number" and math.abs(actual - wanted) <= tolerance
  return holds, ("be within %s of %s"):format(tolerance, wanted)
end

function matchers.toBeTruthy(actual)
  return actual, "be neither nil nor false"
end

function matchers.toMatch(actual, pattern)
  return type(actual) == "string" and actual:find(pattern), "match " .. show(pattern)
end

function matchers.toContain(actual, wanted)
  local holds = type(actual) == "string" and actual:find(wanted, 1, true)
  if type(actual) == "table" then
    for _, value in pairs(actual) do holds = holds or not compare.differences(value, wanted) end
  end
  local isScreen = type(actual) == "string" and actual:find("\n")
  return holds, "contain " .. show(wanted), isScreen and ("expected to find %s in:\n%s"):format(show(wanted), actual)
end

local function qualify(name)
  return name:find(":", 1, true) and name or "minecraft:" .. name
end

local function describeSeen(seen)
  if type(seen) ~= "table" or not seen.name then error("expected what player.look returns, got " .. show(seen), 4) end
  return seen.name .. (seen.position and " at " .. table.concat(seen.position, ", ") or "")
end

function matchers.toBeBlock(seen, name, state)
  local found, holds = describeSeen(seen), seen.name == qualify(name)
  for key, value in pairs(state or {}) do holds = holds and seen.state[key] == value end
  local wanted = qualify(name) .. (state and " with " .. show(state) or "")
  return holds, "be " .. wanted, ("expected %s, got %s with %s"):format(wanted, found, show(seen.state))
end

function matchers.toHold(seen, name, count)
  local found, totals = describeSeen(seen), {}
  if not seen.items then error(("the %s has no inventory"):format(found), 3) end
  for _, stack in pairs(seen.items) do totals[stack.name] = (totals[stack.name] or 0) + stack.count end
  local held, claim = totals[qualify(name)] or 0, ("hold %s %s"):format(count or "some", qualify(name))
  local message = ("expected the %s to %s, but it holds %s"):format(found, claim, show(totals))
  return held == (count or math.max(held, 1)), claim, message
end

function matchers.toFail(actual, text)
  if type(actual) ~= "function" then error("toFail needs a function to call, got " .. show(actual), 3) end
  local ok, problem = pcall(actual)
  local wanted = text and "an error with " .. show(text) or "an error"
  local holds = not ok and tostring(problem):find(text or "", 1, true)
  return holds, "raise " .. show(problem), ("expected %s, got %s"):format(wanted, ok and "none" or show(problem))
end

function matchers.toHaveBeenCalled(actual, times)
  local count = #callsOf(actual)
  local message = ("expected %s calls, got %d"):format(times or "some", count)
  return count == (times or math.max(count, 1)), ("have been called (it was, %d times)"):format(count), message
end

function matchers.toHaveBeenCalledWith(actual, ...)
  local calls, wanted, holds = callsOf(actual), { ... }, false
  for _, call in ipairs(calls) do holds = holds or not compare.differences(call, wanted) end
  local message = ("expected a call with %s, got %s"):format(show(wanted), show(calls))
  return holds, "have been called with " .. show(wanted), message
end

local function refuseName(name)
  local names = {}
  for known in pairs(matchers) do names[#names + 1] = known end
  table.sort(names)
  error(("there is no assertion named %s. Choose from %s"):format(tostring(name), table.concat(names, ", ")), 3)
end

--- The calls of `expect` that no assertion has followed yet, each with its place. They would pass whatever the value.
local unfinished = {}

local function assertions(actual, negated, call)
  return setmetatable({}, {
    __index = function(self, name)
      if name == "never" then return assertions(actual, not negated, call) end
      local matcher = matchers[name]
      if not matcher then
        unfinished[call] = nil
        refuseName(name)
      end
      return function(...)
        unfinished[call] = nil
        if rawequal((...), self) then error(("call %s with a dot, not a colon"):format(name), 2) end
        local holds, claim, message = matcher(actual, ...)
        if negated and holds then error(("expected %s not to %s"):format(show(actual), claim), 2) end
        if not negated and not holds then error(message or expected(actual, claim), 2) end
      end
    end,
  })
end

local function expect(actual)
  local call = {}
  unfinished[call] = getinfo(2, "Sl")
  return assertions(actual, false, call)
end

--- Returns a complaint about an `expect` that asserted nothing since the last time, if there was one.
local function takeUnfinished()
  local _, caller = next(unfinished)
  unfinished = {}
  if not caller then return nil end
  return ("%s:%d: this expect checks nothing. End it with an assertion, such as .toBe(true)")
    :format(caller.short_src, caller.currentline)
end

return { expect = expect, takeUnfinished = takeUnfinished }

-- Runs in each script's sandbox before the script does. It shapes the globals as Bitfighter has them, and hands the
-- host the functions that drive the script, so that a whole turn is one call into Lua.
local host, bot, levelgen, bf, point, globals = arenaHost, bot, levelgen, bf, point, _G
local getMachineTime, require = getMachineTime, require
local error, ipairs, pairs, rawget, tostring, type = error, ipairs, pairs, rawget, tostring, type
local setmetatable = setmetatable
local floor, insert, remove = math.floor, table.insert, table.remove
local distSquared, length = point.distSquared, point.length

for name in ("arenaHost collectgarbage gcinfo getfenv getmetatable load loadstring module newproxy rawequal rawget " ..
  "rawlen rawset setfenv setmetatable package Imp io debug"):gmatch("%w+") do
  globals[name] = nil
end
string.dump, math.randomseed = nil, nil
math.mod, math.tau = math.fmod, 2 * math.pi
logprint, getRandomNumber = print, math.random

function printDeprecationWarning(old, new)
  print(old .. " is out of date: use " .. new)
end

function table.clear(t)
  for key in pairs(t) do t[key] = nil end
end

function values(t)
  local index = 0
  return function()
    index = index + 1
    return t[index]
  end
end

-- Every clock is the game's, or the same seed would not give the same match.
os = {
  clock = function() return getMachineTime() / 1000 end,
  time = function() return floor(getMachineTime() / 1000) end,
  difftime = function(later, earlier) return later - (earlier or 0) end,
  getopt = function(...) return require("getopt")(...) end,
}

-- A script's files last as long as it does, and count as its memory.
local files = {}

function readFromFile(name)
  return files[name] or ""
end

function writeToFile(name, text, appends)
  files[name] = (appends and files[name] or "") .. text
end

function findFile(name)
  return host.hasFile(name) and name or nil
end

point.zero, point.one = point.new(0, 0), point.new(1, 1)
function point.normalize(p)
  local size = length(p)
  if size > 0 then
    if type(p.x) == "number" then p.x, p.y = p.x / size, p.y / size else p:setxy(p:x() / size, p:y() / size) end
  end
  return p
end

local function makeGlobal(object, names)
  for name in names:gmatch("%w+") do
    local method = object[name]
    globals[name] = function(...) return method(object, ...) end
  end
end

makeGlobal(bf, "subscribe unsubscribe findAllObjects")
makeGlobal(bot or levelgen, "globalMsg teamMsg")

if bot then
  makeGlobal(bot, "findVisibleObjects findObjects findGlobalObjects")

  function findClosest(items, team)
    local here, closest, least = bot:getPos(), nil, math.huge
    for _, item in ipairs(items) do
      if team == nil or item:getTeamIndex() == team then
        local away = distSquared(here, item:getPos())
        if away < least then closest, least = item, away end
      end
    end
    return closest
  end

  function getFiringSolution(target)
    return target and bot:getFiringSolution(target)
  end
end

function GameInfo() return bf:getGameInfo() end
function TeamInfo(index) return bf:getGameInfo():getTeam(index) end
for _, catalogue in ipairs({ WeaponInfo, ModuleInfo }) do
  setmetatable(catalogue, {
    __call = function(_, code)
      local entry = catalogue[code] or error("bad argument #1 (no such weapon or module)", 2)
      return { getName = function() return entry.name end, getID = function() return code end }
    end,
  })
end

-- Timers wait latest first, so that the next one due comes off the end.
local clock, timers = 0, {}

local function schedule(timer)
  timer.due = clock + timer.delay
  local low, high = 1, #timers + 1
  while low < high do
    local middle = floor((low + high) / 2)
    if timers[middle].due > timer.due then low = middle + 1 else high = middle end
  end
  insert(timers, low, timer)
end

local function scheduler(repeats)
  return function(_, callback, delay)
    if type(callback) ~= "function" then
      error("bad argument #1 (function expected, got " .. type(callback) .. ")", 2)
    end
    if type(delay) ~= "number" then error("bad argument #2 (number expected, got " .. type(delay) .. ")", 2) end
    schedule({ callback = callback, delay = delay > 0 and delay or 0, repeats = repeats })
  end
end

Timer = {
  scheduleOnce = scheduler(function() return false end),
  scheduleRepeating = scheduler(function() return true end),
  scheduleRepeatWhileTrue = scheduler(function(answer) return answer end),
  clear = function() timers = {} end,
}

local function runTimers(elapsed)
  clock = clock + elapsed
  local list = timers
  while list == timers and list[1] and list[#list].due < clock do
    local timer = remove(list)
    if timer.repeats(timer.callback()) and list == timers then schedule(timer) end
  end
end

local function call(name, ...)
  local handler = rawget(globals, name)
  if handler then return handler(...) end
end

local oldTimers
host.drive({
  begin = function()
    call("main")
    local name = bot and call("getName")
    host.began((type(name) == "string" or type(name) == "number") and tostring(name):sub(1, 256) or "", #timers)
  end,

  turn = function(elapsed, events, hasTimers, wantsTick)
    for _ = 1, events do call(host.nextEvent()) end
    if hasTimers then runTimers(elapsed) end
    local getMove = bot and rawget(globals, "getMove")
    if getMove then
      if wantsTick then call("onTick", bot, elapsed) end
      getMove(bot, elapsed)
    elseif wantsTick then
      call("onTick", elapsed)
    end
  end,

  -- A reload begins without the old code's timers, and gets them back if it fails.
  swapTimers = function(isUndoing)
    if isUndoing then timers = oldTimers else oldTimers, timers = timers, {} end
  end,
})

local eq, list, fails = ...
local function run(source, ...) return assert(load(source, "@file.lua"))(...) end

local sample = run "local up = 1\nreturn function(a, b, ...)\n  return up\nend"
local info = debug.getinfo(sample)
eq(list(info.source, info.short_src, info.what, info.linedefined, info.lastlinedefined),
  "'@file.lua' 'file.lua' 'Lua' 2 4")
eq(list(info.nups, info.nparams, info.isvararg, info.currentline, info.func == sample), "1 2 true -1 true")
local lines = debug.getinfo(sample, "L").activelines
eq(list(lines[2], lines[3], lines[4]), "nil true true")
eq(list(debug.getinfo(type).what, debug.getinfo(type).short_src, debug.getinfo(99)), "'C' '[C]' nil")
eq(list(run "\nlocal i = debug.getinfo(1, 'Sl') return i.what, i.currentline"), "'main' 2")
fails("bad argument #2 (invalid option)", debug.getinfo, 1, "?")

local function whoAmI()
  local own = debug.getinfo(1, "nt")
  return own.istailcall and "tail" or own.namewhat .. " " .. own.name
end
local holder = { member = whoAmI }
eq(list(whoAmI(), holder.member(), holder:member(), (function() return whoAmI() end)()),
  "'local whoAmI' 'field member' 'method member' 'tail'")

-- Locals can be read and changed, whether or not a closure has captured them.
local function locals(first, ...)
  local captured = 2
  local function read() return captured end
  eq(list(debug.getlocal(1, 1)), "'first' 1")
  eq(list(debug.getlocal(1, 2)), "'captured' 2")
  eq(select(2, debug.getlocal(1, -1)), ...)
  eq(list(debug.setlocal(1, 1, 10), debug.setlocal(1, 2, 20), (debug.getlocal(1, 99))), "'first' 'captured' nil")
  return first + read()
end
eq(locals(1, "extra"), 30)
eq(list(debug.getlocal(sample, 2), (debug.getlocal(sample, 3))), "'b' nil")
fails("bad argument #1 (level out of range)", debug.getlocal, 99, 1)

local x, y = 1, 2
local function getX() return x end
local function alsoX() return x end
local function getY() return y end
eq(list(debug.getupvalue(getX, 1)), "'x' 1")
eq(list(debug.setupvalue(getX, 1, 5), x, (debug.getupvalue(getX, 2))), "'x' 5 nil")
do
  local id = debug.upvalueid(getX, 1)
  debug.setmetatable(id, { __index = { answer = 42 } })
  assert(id.answer == 42 and debug.getmetatable(id))
  debug.setmetatable(id, nil)
end
assert(debug.upvalueid(getX, 1) == debug.upvalueid(alsoX, 1) and debug.upvalueid(getX, 1) ~= debug.upvalueid(getY, 1))
debug.upvaluejoin(getX, 1, getY, 1)
eq(list(getX(), alsoX()), "2 5")

-- Another coroutine can be examined while it is suspended, and after it has failed.
local thread = coroutine.create(run "return function(n)\n  coroutine.yield()\n  error(n, 0)\nend")
coroutine.resume(thread, "old")
eq(list(debug.getinfo(thread, 1, "l").currentline, debug.setlocal(thread, 1, 1, "new")), "2 'n'")
eq(list(coroutine.resume(thread)), "false 'new'")
assert(debug.traceback(thread):find("file.lua:3:", 1, true))

local trace = run "local function inner()\n  return (debug.traceback('why'))\nend\nreturn (inner())"
assert(trace:find("^why\nstack traceback:\n\tfile.lua:2: in %a+ 'inner'\n\tfile.lua:4: in main chunk"), trace)
eq(debug.traceback(holder), holder)

local locked = setmetatable({}, { __metatable = false })
eq(list(debug.getmetatable(locked).__metatable, type(debug.getregistry())), "false 'table'")

-- Hooks.
local function record(mask, source)
  local events, chunk = {}, assert(load(source, "=hooked"))
  debug.sethook(function(event, line)
    if debug.getinfo(2, "S").source == "=hooked" then events[#events + 1] = line or event end
  end, mask)
  chunk()
  debug.sethook()
  return table.concat(events, " ")
end
eq(record("l", "local a = 1\nif a == 2 then\n  a = 3\nend\nreturn a"), "1 2 5")
eq(record("l", "for i = 1, 2 do\n  local a = i\nend"), "1 2 1 2 1 3")
eq(record("cr", "local function f() end\nlocal function g() return f() end\ng()"), "call call tail call return return")

local ticks = 0
local function tick() ticks = ticks + 1 end
debug.sethook(tick, "", 100)
eq(list(debug.gethook()), list(tick, "", 100))
for _ = 1, 5000 do end
debug.sethook()
assert(ticks >= 45 and ticks <= 60, ticks)
eq(debug.gethook(), nil)

local spinner = coroutine.create(function() while true do end end)
debug.sethook(spinner, function() error("stopped", 0) end, "", 500)
eq(list(debug.gethook(), coroutine.resume(spinner)), "nil false 'stopped'")

-- Native functions fire call and return events too, and a hook knows that it is one.
local heard = {}
debug.sethook(function(event)
  heard[#heard + 1] = event .. " " .. debug.getinfo(2, "n").name .. " " .. debug.getinfo(1, "n").namewhat
end, "cr")
eq(#string.rep("x", 2), 2)
debug.sethook()
eq(table.concat(heard, ","):gsub(" hook", ""):gsub(",call rawequal,return rawequal", ""),
  "return sethook,call rep,return rep,call eq,return eq,call sethook")
assert(heard[1]:find(" hook$"))

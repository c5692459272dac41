-- luacheck: globals value process globalThis, ignore _ENV
local eq, list, fails = ...

eq(list(_G._G == _G, _ENV == _G, getfenv() == _G, getfenv(0) == _G, getfenv(type) == _G), "true true true true true")
eq(list(io, os, require, print, process, globalThis), "nil nil nil nil nil nil")

local function inside(_ENV) return value end
eq(inside { value = 1 }, 1)
do
  local scope = {}
  do
    local _ENV = scope
    value = 2
  end
  eq(list(scope.value, value), "2 nil")
end

-- `setfenv` changes one function, and those that it makes later.
local function maker() return value, function() return value end end
local function sibling() return value end
local private = { value = "private" }
eq(setfenv(maker, private), maker)
local seen, child = maker()
eq(list(seen, child(), sibling(), getfenv(maker) == private, getfenv(child) == private),
  "'private' 'private' nil true true")

local getfenv, setfenv = getfenv, setfenv
local function changeCaller() setfenv(2, private) end
local function callerEnvironment() return (getfenv(2)) end
eq(list((function() local before = value setfenv(1, private) return before, value end)()), "nil 'private'")
eq(list((function() changeCaller() return value, callerEnvironment() == private end)()), "'private' true")
eq(value, nil)
fails("bad argument #1 (invalid level)", getfenv, 99)
fails("bad argument #1 (level must be non-negative)", getfenv, -1)
fails("bad argument (table expected, got nil)", setfenv, maker)
fails("'setfenv' cannot change environment of given object", setfenv, type, {})

eq(list(load("return ...")(1, 2)), "1 2")
eq(list(load("return value", "=chunk", "t", private)(), loadstring("return 1")()), "'private' 1")
eq(list(load(function() error("gave up", 0) end)), "nil 'gave up'")
assert(select(2, load("return 1", "=chunk", "b")):find("attempt to load a text chunk"))

-- The same source gives separate functions.
local source = "count = (count or 0) + 1 return count"
local one, other = load(source, "=chunk", "t", {}), load(source, "=chunk", "t", {})
eq(list(one(), one(), other()), "1 2 1")

-- `load` takes back what `string.dump` gave, and no other binary chunk.
local dumped = string.dump(function(a, ...) return a * 2, type(a), ... end)
eq(list(load(dumped)(21, "rest")), "42 'number' 'rest'")
assert(select(2, load(dumped, "=chunk", "t")):find("attempt to load a binary chunk"))
for _, at in ipairs { 6, math.floor(#dumped / 2), #dumped } do
  eq(load(dumped:sub(1, at - 1) .. string.char((dumped:byte(at) + 1) % 256) .. dumped:sub(at + 1)), nil)
  eq(load(dumped:sub(1, at - 1)), nil)
end
fails("unable to dump given function", string.dump, type)

-- A coroutine has globals, which `load` gives to chunks, and which the coroutines that it makes start with.
local own = { answer = 42 }
coroutine.wrap(function()
  eq(list(setfenv(0, own)), "")
  eq(list(getfenv(0) == own, getfenv(1) == own, loadstring("return answer")()), "true false 42")
  eq(getfenv(coroutine.create(type)), own)
end)()
local thread = coroutine.create(function() return load("return answer")() end)
eq(list(getfenv(0) == _G, getfenv(thread) == _G, setfenv(thread, own) == thread), "true true true")
eq(list(debug.getfenv(thread) == own, coroutine.resume(thread)), "true true 42")

local eq, list, fails = ...
local function message(source) return select(2, pcall(assert(load(source, "=chunk")))) end

-- Any value can be raised, and only a string gets a position.
local value = {}
eq(select(2, pcall(error, value)), value)
eq(list(pcall(error)), "false nil")
eq(message "\nerror('here')", "chunk:2: here")
eq(message "error('bare', 0)", "bare")
eq(message "local function f() error('caller', 2) end\n\nf()", "chunk:3: caller")
eq(message "error('beyond', 50)", "beyond")
eq(message "\nlocal x = ('x'):rep({})", "chunk:2: bad argument (number expected, got table)")
eq(message "local t = {}\nlocal x = 1\nx = x +\nt",
  "chunk:3: attempt to perform arithmetic on local 't' (a table value)")
eq(select(2, pcall(load("error('x')", "@folder/file.lua"))), "folder/file.lua:1: x")
eq(select(2, pcall(load("error('x')"))), [[[string "error('x')"]:1: x]])

eq(list(assert(1, "two", nil)), "1 'two' nil")
fails("assertion failed!", assert, false)
fails(value, assert, nil, value)
fails("bad argument #1 (value expected)", assert)

-- A message names the variable that held the wrong value.
fails("attempt to index global 'missing' (a nil value)", "return missing.x")
fails("attempt to index local 'n' (a number value)", "local n = 1 n.x = 1")
fails("attempt to index upvalue 'up' (a boolean value)", "local up = true return (function() return up.x end)()")
fails("attempt to index field 'inner' (a nil value)", "local t = {} return t.inner.x")
fails("attempt to call global 'missing' (a nil value)", "missing()")
fails("attempt to call field 'f' (a table value)", "local t = { f = {} } return t.f()")
fails("attempt to call method 'm' (a nil value)", "local t = {} t:m()")
fails("attempt to perform arithmetic on global 'missing' (a nil value)", "return 1 + missing")
fails("attempt to perform arithmetic on local 's' (a string value)", "local s = 'x' return -s")
fails("attempt to concatenate local 't' (a table value)", "local t = {} return 'a' .. t .. 'b'")
fails("attempt to get length of local 'n' (a number value)", "local n = 1 return #n")
fails("attempt to perform arithmetic on a table value", "return {} * 2")
fails("attempt to compare two table values", "return {} < {}")
fails("attempt to compare nil with number", "return missing <= 1")
fails("attempt to compare number with nil", "return missing > 1")
eq(message "error(select(2, pcall(nil)), 0)", "chunk:1: attempt to call a nil value")

eq(list(pcall(pcall, error, "inner")), "true false 'inner'")
eq(list(xpcall(function(...) return ... end, error, 1, nil)), "true 1 nil")
eq(list(xpcall(error, function(raised) return raised .. "!", "dropped" end, "x")), "false 'x!'")
eq(xpcall(error, error), false)

-- A handler runs where the error was raised.
local function deep() local secret = "visible" error(secret) end
eq(select(2, xpcall(deep, function() return (debug.getlocal(3, 1)) end)), "secret")

-- Running out of stack is an ordinary error, and leaves room for a handler.
local function forever() return 1 + forever() end
local ok, overflow = xpcall(forever, function(raised) return "handled " .. raised end)
assert(not ok and overflow:find("^handled .*stack overflow"), overflow)

-- An error in the reader of `load` passes through the handler in force.
local function failingReader() error("oh", 0) end
eq(list(xpcall(load, function(text) return "handled " .. text end, failingReader)), "true nil 'handled oh'")
eq(list(xpcall(pcall, error, load, failingReader)), "true true nil 'oh'")

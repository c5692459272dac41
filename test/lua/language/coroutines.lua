local eq, list, fails = ...
local create, resume, yield = coroutine.create, coroutine.resume, coroutine.yield
local status, wrap = coroutine.status, coroutine.wrap

local echo = create(function(...) return "end", yield(yield(...)) end)
eq(status(echo), "suspended")
eq(list(resume(echo, 1, nil)), "true 1 nil")
eq(list(resume(echo)), "true")
eq(list(resume(echo, nil, 2)), "true 'end' nil 2")
eq(list(status(echo), resume(echo)), "'dead' false 'cannot resume dead coroutine'")

local outer
outer = create(function()
  eq(list(status(outer), coroutine.isyieldable(), coroutine.running()), list("running", true, outer, false))
  eq(list(resume(outer)), "false 'cannot resume running coroutine'")
  return wrap(function() return status(outer), resume(outer) end)()
end)
eq(list(resume(outer)), "true 'normal' false 'cannot resume normal coroutine'")

local raised = {}
local failing = create(function() error(raised) end)
eq(list(resume(failing)), list(false, raised))
eq(status(failing), "dead")
local wrapped = wrap(function() error(raised) end)
fails(raised, wrapped)
fails("cannot resume dead coroutine", wrapped)
fails("bad argument (function expected, got nil)", create)
fails("bad argument (thread expected, got table)", resume, {})

eq(list(wrap(math.max)(1, 2), wrap(yield)("native")), "2 'native'")

local function leaves(tree)
  if type(tree) ~= "table" then return yield(tree) end
  for _, branch in ipairs(tree) do leaves(branch) end
end
local seen = {}
for leaf in wrap(function() leaves { 1, { 2, { 3 }, {} }, { { { 4 } } } } end) do seen[#seen + 1] = leaf end
eq(table.concat(seen), "1234")

local function nest(depth)
  if depth == 0 then return yield("bottom") end
  local inner = wrap(nest)
  return inner(yield(inner(depth - 1))) + 1
end
local tower = wrap(nest)
eq(list(tower(50), tower(0)), "'bottom' 50")

local function dive(depth) return depth == 0 and yield() or dive(depth - 1) + 1 end
local diver = wrap(dive)
diver(5000)
eq(diver(0), 5000)

-- A suspended coroutine still shares its variables.
local counter = wrap(function()
  local count = 0
  yield(function() count = count + 1 end)
  return count
end)
local increase = counter()
increase()
increase()
eq(counter(), 2)

-- Varargs reach a coroutine, and a function after two fixed arguments, whole at every length, nils included.
local function relay(thread, ...) return resume(thread, ...) end
local function afterTwo(...) return list("a", "b", ...) end
local mirror = create(function(...)
  local heard = list(...)
  while true do heard = list(yield(heard)) end
end)
local sent = { 1, nil, "three", false, nil, 6, nil, nil, 9, nil }
for round = 0, 219 do
  local count = round % 11
  local expected = list(table.unpack(sent, 1, count))
  eq(select(2, relay(mirror, table.unpack(sent, 1, count))), expected)
  eq(afterTwo(table.unpack(sent, 1, count)), count == 0 and "'a' 'b'" or "'a' 'b' " .. expected)
end
local broken = create(function(_, problem) error(problem, 0) end)
eq(list(relay(broken, 1, "broken")), "false 'broken'")
eq(list(relay(broken, 1, 2)), "false 'cannot resume dead coroutine'")

--- Runs one spec file for `moonrack test`: gathers its tests, then runs each and tells the host how it went.

local host, arena, world = _G._TESTING, _G._MATCHES, _G._PLAYER
_G._TESTING, _G._MATCHES, _G._PLAYER = nil, nil, nil

local computers = require "moonrack.testing.computers"
local errors = require "moonrack.errors"
local expectations = require "moonrack.testing.expect"
local matches = require "moonrack.testing.matches"
local mocks = require "moonrack.testing.mocks"
local player = require "moonrack.testing.player"
local check = require("cc.expect").expect

local create, resume, status, yield = coroutine.create, coroutine.resume, coroutine.status, coroutine.yield
local queueEvent, redirect, terminal = os.queueEvent, term.redirect, term.current()

--- The message of a failure, then the calls that led to it in the user's own files.
local function describeFailure(failure)
  local ok, message = pcall(tostring, failure.value)
  local lines = { ok and message or "(an error that cannot be shown)" }
  for _, frame in ipairs(failure.frames) do
    local place = ("%s:%d"):format(frame.short_src, frame.currentline)
    local isOwn = frame.what ~= "C" and not frame.source:find("^@/?rom/")
    local isInMessage = #lines == 1 and lines[1]:sub(1, #place + 1) == place .. ":"
    if isOwn and not isInMessage then lines[#lines + 1] = "  at " .. place end
  end
  return table.concat(lines, "\n")
end

--- Runs a function on a coroutine, so that it can be abandoned. Returns why it failed, or nil.
local function attempt(body)
  local thread = create(errors.try)
  local _, filter, failure = resume(thread, body)
  while status(thread) ~= "dead" do
    local event = table.pack(yield())
    if event[1] == "moonrack_give_up" then return event[2] end
    if type(filter) ~= "string" or filter == event[1] or event[1] == "terminate" then
      _, filter, failure = resume(thread, table.unpack(event, 1, event.n))
    end
  end
  return not filter and describeFailure(failure) or nil
end

--- Leaves the next test an empty event queue and a blank screen.
local function tidyUp()
  queueEvent("moonrack_tidy")
  repeat until yield() == "moonrack_tidy"
  redirect(terminal)
  terminal.setTextColour(colours.white)
  terminal.setBackgroundColour(colours.black)
  terminal.clear()
  terminal.setCursorPos(1, 1)
end

local function run(test, environment)
  host.begin(test.name)
  if not test.body then return host.finish("skipped") end
  tidyUp()
  local undo = mocks.begin(environment)
  local problem = attempt(function()
    for _, setUp in ipairs(test.scope.setUps) do setUp() end
    test.body()
  end)
  for _, tearDown in ipairs(test.scope.tearDowns) do
    local later = attempt(tearDown)
    problem = problem or later
  end
  undo()
  local unfinished = expectations.takeUnfinished()
  problem = problem or unfinished
  host.finish(problem and "failed" or "passed", problem)
end

--- Gives `environment` the functions that specs use. Returns the list that `it` adds to, and a function that closes it.
local function declare(environment)
  local tests, scope = {}, { name = "", setUps = {}, tearDowns = {} }
  local function current(name)
    return scope or error(name .. " cannot be called inside a test", 3)
  end

  function environment.describe(name, body)
    check(1, name, "string")
    check(2, body, "function")
    local outer = current("describe")
    scope = {
      name = outer.name .. name .. " ",
      setUps = { table.unpack(outer.setUps) },
      tearDowns = { table.unpack(outer.tearDowns) },
    }
    body()
    scope = outer
  end

  function environment.it(name, body)
    check(1, name, "string")
    check(2, body, "function", "nil")
    tests[#tests + 1] = { name = current("it").name .. name, scope = scope, body = body }
  end

  function environment.pending(name)
    check(1, name, "string")
    tests[#tests + 1] = { name = current("pending").name .. name }
  end

  function environment.before_each(setUp)
    table.insert(current("before_each").setUps, (check(1, setUp, "function")))
  end

  function environment.after_each(tearDown)
    table.insert(current("after_each").tearDowns, 1, (check(1, tearDown, "function")))
  end

  environment.expect, environment.mock, environment.spy = expectations.expect, mocks.mock, mocks.spy
  environment.computer, environment.startComputer, environment.computers = computers(host)
  environment.startMatch = matches(arena)
  environment.player, environment.skip = player(world)
  return tests, function() scope = nil end
end

--- Lets a spec require from every folder above it, as well as from its own.
local function searchAncestors(path)
  local folder = fs.getDir(path)
  while folder ~= "" do
    folder = fs.getDir(folder)
    local prefix = folder == "" and "/" or "/" .. folder .. "/"
    package.path = ("%s;%s?.lua;%s?/init.lua"):format(package.path, prefix, prefix)
  end
end

return function(program, path)
  local environment = setmetatable({}, { __index = program })
  local tests, close = declare(environment)
  searchAncestors(path)
  local chunk, problem = loadfile(path, nil, environment)
  problem = problem or attempt(chunk) or expectations.takeUnfinished()
  if problem then return host.finish("failed", problem) end
  close()
  for _, test in ipairs(tests) do
    if host.selects(test.name) then run(test, environment) end
  end
end

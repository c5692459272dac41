--- Runs functions side by side. They take turns whenever one waits for an event, and each sees every event.

local os, create, resume, status, unpack = os, coroutine.create, coroutine.resume, coroutine.status, table.unpack

local passing = debug and debug.getregistry and debug.getregistry().moonrack_passing
if passing and passing.os ~= os then passing = nil end

local function newThread(position, fn, level)
  if type(fn) == "function" then return create(fn) end
  error(("bad argument #%d (function expected, got %s)"):format(position, type(fn)), level + 1)
end

local function newThreads(...)
  local threads = table.pack(...)
  for index = 1, threads.n do threads[index] = newThread(index, threads[index], 3) end
  return threads
end

-- An event travels as arguments through the functions below, and is never packed.

--- Hands an event to the threads that want it, until one ends. Returns the number of that one.
local function offerUntilOneEnds(threads, filters, ...)
  local name = ...
  for index = 1, threads.n do
    local thread, filter = threads[index], filters[index]
    if filter == nil or filter == name or name == "terminate" then
      local ok, result = resume(thread, ...)
      if not ok then error(result, 0) end
      if status(thread) == "dead" then return index end
      if result ~= filter then filters[index] = result end
    end
  end
end

--- Acts on what `passEvents` has returned.
local function afterPassing(threads, filters, ended, ...)
  if ended == nil then return offerUntilOneEnds(threads, filters, os.pullEventRaw()) end
  if not ended then return offerUntilOneEnds(threads, filters, ...) end
  local ok, problem = ...
  if not ok then error(problem, 0) end
  return ended
end

--- Hands an event to the tasks that want it, starts those that are new, and drops those that end.
local function offerToAll(tasks, ...)
  local name, index, kept = ..., 1, 0
  while tasks[index] do
    local task = tasks[index]
    local thread, filter, arguments = task.thread, task.filter, task.arguments
    if filter == nil or filter == name or name == "terminate" then
      local ok
      tasks.isRunning, task.arguments = true, nil
      if arguments then
        ok, task.filter = resume(thread, unpack(arguments, 1, arguments.n))
      else
        ok, task.filter = resume(thread, ...)
      end
      tasks.isRunning = false
      if not ok then error(task.filter, 0) end
    end
    if status(thread) ~= "dead" then
      kept = kept + 1
      tasks[kept] = task
    end
    index = index + 1
  end
  for last = index - 1, kept + 1, -1 do tasks[last] = nil end
end

--- Runs the functions until one returns, and returns its number. An error in any is raised here.
function waitForAny(...)
  local threads, filters = newThreads(...), {}
  if threads.n == 0 then return 0 end
  local finished = offerUntilOneEnds(threads, filters)
  while not finished and not passing do finished = afterPassing(threads, filters) end
  if finished then return finished end

  local interests = { ... }
  for index = 1, threads.n do interests[index] = passing.interests[interests[index]] or false end
  repeat
    finished = afterPassing(threads, filters, passing.passEvents(passing.plain, threads, filters, interests))
  until finished
  return finished
end

--- Runs the functions until all have returned. Each is given `spawn(fn, ...)`, which adds one more to wait for. An
-- error in any is raised here.
function waitForAll(...)
  local tasks = { isRunning = false }

  local function spawn(fn, ...)
    local thread = newThread(1, fn, 2)
    if not tasks.isRunning then error("Cannot spawn new functions outside of waitForAll", 2) end
    tasks[#tasks + 1] = { thread = thread, arguments = table.pack(...) }
  end

  for index, thread in ipairs(newThreads(...)) do tasks[index] = { thread = thread, arguments = table.pack(spawn) } end
  offerToAll(tasks)
  while tasks[1] do offerToAll(tasks, os.pullEventRaw()) end
end

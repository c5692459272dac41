--- Handles for stepping through a match between bots.

local check = require("cc.expect").expect

local USUAL_PATIENCE = 60

local function newHandle(host, id)
  local match, tick = {}, host.tickLength()

  function match.step(ticks)
    for _ = 1, check(1, ticks, "number", "nil") or 1 do
      if host.step(id) then return end
    end
  end

  function match.run(seconds)
    match.step(math.ceil((check(1, seconds, "number", "nil") or math.huge) / tick))
  end

  function match.runUntil(condition, seconds)
    check(1, condition, "function")
    seconds = check(2, seconds, "number", "nil") or USUAL_PATIENCE
    for _ = 1, seconds / tick do
      if condition() then return end
      if host.step(id) then break end
    end
    if condition() then return end
    error(match.state().isOver and "The match ended first" or ("It did not happen within %s s"):format(seconds), 2)
  end

  function match.state()
    return host.getState(id)
  end

  function match.bot(which)
    check(1, which, "number", "string")
    for index, bot in ipairs(match.state().bots) do
      if index == which or bot.name == which then return bot end
    end
    error("There is no bot " .. which, 2)
  end

  function match.objects(kind)
    return host.getObjects(id, (check(1, kind, "string", "nil")))
  end

  function match.script(source)
    local problem = host.runScript(id, (check(1, source, "string")))
    if problem then error(problem, 2) end
  end

  return match
end

return function(host)
  return function(options)
    local wanted = {}
    for name, value in pairs(check(1, options, "table")) do wanted[name] = value end
    wanted.bots = nil
    for index, bot in ipairs(type(options.bots) == "table" and options.bots or { options.bots }) do
      wanted.bots = wanted.bots or {}
      wanted.bots[index] = type(bot) == "string" and { file = bot } or bot
    end
    local ok, id = pcall(host.start, textutils.serialiseJSON(wanted, { allow_repetitions = true }))
    if not ok then error(id, 2) end
    return newHandle(host, id)
  end
end

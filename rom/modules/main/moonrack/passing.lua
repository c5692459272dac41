-- Lets a coroutine manager leave the events that need no thought to the host: see `passEvents` in the runtime.

local passing = {
  --- For a function that waits for any event, the set of names that it acts on.
  interests = setmetatable({}, { __mode = "k" }),
}

--- For the bios, once it has defined the functions that wait. Events are passed only while no program has replaced one.
function passing.allow()
  passing.os, passing.passEvents = os, debug.getregistry().moonrack_natives.passEvents
  passing.plain = { _G, os, os.pullEventRaw, coroutine, coroutine.yield }
end

return passing

local queueEvent, startTimer = os.queueEvent, os.startTimer

--- Lets some seconds pass, or for 0 a tick. Events that arrive meanwhile stay queued for the test.
return function(seconds)
  local timer, missed = startTimer(seconds), {}
  while true do
    local event = table.pack(coroutine.yield())
    if event[1] == "timer" and event[2] == timer then break end
    missed[#missed + 1] = event
  end
  for _, event in ipairs(missed) do queueEvent(table.unpack(event, 1, event.n)) end
end

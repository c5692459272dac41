-- Little but calls of the host, and events.
local function report(milliseconds)
  print(milliseconds .. " ms")
  return milliseconds -- breakpoint
end

local function work()
  local screen = term.native()
  for frame = 1, 40000 do
    for y = 1, 19 do
      screen.setCursorPos(1, y)
      screen.write("row " .. frame)
    end
    os.queueEvent("frame")
    os.pullEvent("frame")
  end
end

local start = os.epoch("utc")
work()
report(os.epoch("utc") - start)

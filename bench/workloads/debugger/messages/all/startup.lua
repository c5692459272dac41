-- Two computers answer each other, so every turn is short.
local function report(milliseconds)
  print(milliseconds .. " ms")
  return milliseconds -- breakpoint
end

rednet.open("back")
while os.getComputerID() == 1 do rednet.send(rednet.receive()) end

sleep(0.5)
local start = os.epoch("utc")
for round = 1, 8000 do
  rednet.send(1, { round = round })
  rednet.receive()
end
report(os.epoch("utc") - start)
os.shutdown(0)

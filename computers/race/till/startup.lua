-- Makes ten sales, and adds each to the balance. It has the race that docs/tutorials/race.md finds.
local BANK = 0

rednet.open("back")

for _ = 1, 10 do
  sleep(math.random(2, 5) / 10)
  rednet.send(BANK, { action = "get" }, "bank")
  local _, balance = rednet.receive("bank")
  sleep(0.1)
  rednet.send(BANK, { action = "set", balance = balance + 1 }, "bank")
end

rednet.send(BANK, { action = "close" }, "bank")

--- Runs the reactor while the lever on top is on, and rests it when it is hot. The lamp in front shows when it runs.

local COOL, HOT = 600, 900

local reactor = peripheral.find("reactor")
local isResting = false

while true do
  local heat = reactor.getTemperature()
  isResting = heat > (isResting and COOL or HOT)
  reactor.setActive(redstone.getInput("top") and not isResting)
  redstone.setOutput("front", reactor.isActive())

  term.clear()
  term.setCursorPos(1, 1)
  print(reactor.isActive() and "Running" or isResting and "Cooling" or "Stopped")
  print(("%d degrees, %d fuel"):format(heat, reactor.getFuel()))
  sleep(0.5)
end

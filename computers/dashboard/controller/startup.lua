-- Shows a base's stores on a monitor. Touching the button moves everything from the inbox to the store.
local TANK_CAPACITY = 16000
local LABEL_WIDTH = 8
local BUTTON = " Empty the inbox "

local monitor = peripheral.find("monitor")
local battery = peripheral.find("energy_storage")
local tank = peripheral.find("fluid_storage")
local inbox, store = assert(peripheral.wrap("inbox")), assert(peripheral.wrap("store"))
local width, height = monitor.getSize()

local function fullness(chest)
  local used = 0
  for _ in pairs(chest.list()) do used = used + 1 end
  return used / chest.size()
end

local function drawGauge(row, label, share, colour)
  local length = width - LABEL_WIDTH - 7
  local filled = math.floor(share * length + 0.5)
  monitor.setCursorPos(2, row)
  monitor.write(label .. (" "):rep(LABEL_WIDTH - #label))
  local backgrounds = colours.toBlit(colour):rep(filled) .. colours.toBlit(colours.grey):rep(length - filled)
  monitor.blit((" "):rep(length), backgrounds, backgrounds)
  monitor.write((" %3d%%"):format(math.floor(share * 100 + 0.5)))
end

local function draw()
  local fluid = tank.tanks()[1]
  drawGauge(2, "Energy", battery.getEnergy() / battery.getEnergyCapacity(), colours.red)
  drawGauge(4, "Water", (fluid and fluid.amount or 0) / TANK_CAPACITY, colours.blue)
  drawGauge(6, "Inbox", fullness(inbox), colours.orange)
  drawGauge(8, "Store", fullness(store), colours.green)
  monitor.setCursorPos(2, height - 1)
  monitor.blit(BUTTON, ("f"):rep(#BUTTON), ("4"):rep(#BUTTON))
end

local function refresh()
  while true do
    draw()
    sleep(1)
  end
end

-- Peripheral calls swallow events while they wait, so touches get a coroutine of their own.
local function handleTouches()
  while true do
    local _, _, x, y = os.pullEvent("monitor_touch")
    if y == height - 1 and x >= 2 and x < 2 + #BUTTON then
      local moved = 0
      for slot in pairs(inbox.list()) do moved = moved + inbox.pushItems("store", slot) end
      print("Moved " .. moved .. " items to the store.")
    end
  end
end

print("The dashboard is on the monitor. Try its button.")
monitor.clear()
parallel.waitForAny(refresh, handleTouches)

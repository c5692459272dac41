-- For ten minutes, each computer sorts its stock, draws it and tells the others, five times a second.
local id, stock, heard = os.getComputerID(), {}, {}
rednet.open("back")

local function listen()
  while true do
    local sender, total = rednet.receive("stock")
    heard[sender] = total
  end
end

local function takeStock()
  local total = 0
  for slot = 1, 200 do
    stock[slot] = { name = "item" .. slot, count = math.random(64) }
    total = total + stock[slot].count
  end
  table.sort(stock, function(a, b) return a.count > b.count end)
  for y = 1, 10 do
    term.setCursorPos(1, y)
    term.write(("%-10s %2d %s"):format(stock[y].name, stock[y].count, heard[y - 1] or ""))
  end
  rednet.broadcast(total, "stock")
end

parallel.waitForAny(listen, function()
  for minute = 1, 10 do
    for _ = 1, 300 do
      takeStock()
      sleep(0.2)
    end
    os.setComputerLabel("minute " .. minute .. " of " .. id) -- breakpoint
  end
end)

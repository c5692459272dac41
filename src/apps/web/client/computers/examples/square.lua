-- Walks round a square.
-- Type "turtle." to see what else it can do.
for side = 1, 4 do
  print("Side " .. side)
  for _ = 1, 3 do
    if turtle.detect() then turtle.dig() end
    assert(turtle.forward())
  end
  turtle.turnRight()
end
print("Back at the start")

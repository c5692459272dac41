-- Calls, tables, strings and coroutines, with hardly a call of the host.
local function report(milliseconds)
  print(milliseconds .. " ms")
  return milliseconds -- breakpoint
end

local function tree(depth)
  return depth == 0 and {} or { tree(depth - 1), tree(depth - 1) }
end

local function walk(node, path)
  if node[1] then
    walk(node[1], path .. "l")
    walk(node[2], path .. "r")
  else
    coroutine.yield(path)
  end
end

local function work()
  local count = 0
  for _ = 1, 400 do
    for path in coroutine.wrap(function() walk(tree(11), "") end) do count = count + #path end
  end
end

local start = os.epoch("utc")
work()
report(os.epoch("utc") - start)

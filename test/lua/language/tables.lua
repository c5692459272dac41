local eq, list, fails = ...
local function count(t)
  local total = 0
  for _ in pairs(t) do total = total + 1 end
  return total
end

-- No key is special, and no two are confused.
local keys = {
  "__proto__", "constructor", "toString", "hasOwnProperty", "length", "prototype", "", "1", 1, 0, -1, 1.5,
  2 ^ 31, 2 ^ 32, 2 ^ 53, math.huge, true, false, "true", "\1\17", "\17\1",
  ("x"):rep(20000) .. "a", ("x"):rep(20000) .. "b", {}, {}, type,
}
local t = {}
for index, key in ipairs(keys) do
  eq(t[key], nil)
  t[key] = index
end
for index, key in ipairs(keys) do eq(t[key], index) end
for key, index in pairs(t) do eq(key, keys[index]) end
eq(list(count(t), t.__proto__, t[2 / 2], t[0 * -1]), list(#keys, 1, 9, 10))
eq(list(t[nil], t[0 / 0], ({}).constructor), "nil nil nil")
fails("table index is nil", "({})[nil] = 1")
fails("table index is NaN", "return { [0 / 0] = 1 }")
fails("table index is nil", rawset, {}, nil, 1)

-- A constructor whose last slot is filled has that length, holes or not.
eq(list(#{ 1, nil, 3 }, #{ nil, nil, 3 }, #{ 1, 2, nil }, #{ nil }, #{ n = 1 }, #table.pack(nil, 2)), "3 3 2 0 0 2")
eq(#{ [1] = 1, [2] = 2, [3] = 3 }, 3)
local backwards = {}
for index = 300, 1, -1 do backwards[index] = index end
eq(#backwards, 300)
for index = 300, 1, -1 do
  eq(#backwards, index)
  backwards[index] = nil
end
eq(list(next(backwards)), "nil")

-- Fields may be changed or cleared during a traversal.
local mixed = {}
for index = 1, 200 do mixed[index], mixed["k" .. index], mixed[index + 0.5] = 1, 1, 1 end
for key, value in pairs(mixed) do mixed[key] = value + 1 end
local total = 0
for key, value in next, mixed do
  total = total + value
  mixed[key] = nil
  if total == 600 then collectgarbage() end
end
eq(list(total, next(mixed)), "1200 nil")
fails("invalid key to 'next'", next, { a = 1 }, "b")
local order = {}
for key in pairs { 10, 20, 30, name = 1 } do order[#order + 1] = key end
for _, value in ipairs { "a", false, nil, "d" } do order[#order + 1] = value end
eq(list(table.unpack(order)), "1 2 3 'name' 'a' false")
eq(pairs({}), next)

local items = { "b" }
table.insert(items, "d")
table.insert(items, 1, "a")
table.insert(items, 3, "c")
eq(table.concat(items), "abcd")
eq(list(table.remove(items), table.remove(items, 1), table.concat(items), table.remove(items, 9)), "'d' 'a' 'bc'")
table.insert(items, 7, "far")
eq(list(items[7], table.maxn(items), table.maxn { [1.5] = 1, [-3] = 1 }, table.getn { 1, 2 }), "'far' 7 1.5 2")
fails('wrong number of arguments to "insert"', table.insert, {}, 1, 2, 3)
fails("bad argument (table expected, got nil)", table.insert, nil, 1)

eq(list(table.concat({ 1, 2.5, "x" }, ", "), table.concat({ 1, 2, 3 }, "", 2), table.concat({ 1 }, "", 2, 1)),
  "'1, 2.5, x' '23' ''")
fails("bad argument (string expected, got table)", table.concat, { 1, {} })
eq(list(table.unpack({ 1, 2, 3 }, 0, 2)), "nil 1 2")
eq(list(unpack == table.unpack, table.pack().n, table.pack(nil, nil).n), "true 0 2")
eq(table.concat(table.move({ 1, 2, 3 }, 1, 3, 2)), "1123")
eq(table.concat(table.move({ 1, 2, 3 }, 2, 3, 1)), "233")
eq(table.concat(table.move({ 1, 2 }, 1, 2, 2, { 9 })), "912")
eq(table.foreachi({ "a", "b" }, function(index, value) return value == "b" and index or nil end), 2)
eq(table.foreach({ key = "value" }, function(key, value) return key .. value end), "keyvalue")

for _, size in ipairs { 0, 1, 2, 3, 17, 300 } do
  local numbers, sum = {}, 0
  for index = 1, size do
    numbers[index] = index * 7919 % 101
    sum = sum + numbers[index]
  end
  table.sort(numbers)
  for index = 2, size do assert(numbers[index - 1] <= numbers[index]) end
  table.sort(numbers, function(a, b) return a > b end)
  for index = 2, size do assert(numbers[index - 1] >= numbers[index]) end
  -- An order that contradicts itself is no error, and loses nothing.
  table.sort(numbers, function() return true end)
  for index = 1, size do sum = sum - numbers[index] end
  eq(sum, 0)
end
local words = { "b", "a", "B", "10", "9" }
table.sort(words)
eq(table.concat(words, " "), "10 9 B a b")
fails("attempt to compare two table values", table.sort, { {}, {} })
fails("bad argument (function expected, got number)", table.sort, { 1, 2 }, 1)

-- The library goes through metamethods.
local hidden = { 3, 1 }
local proxy = setmetatable({}, { __index = hidden, __newindex = hidden, __len = function() return #hidden end })
table.insert(proxy, 2)
table.sort(proxy)
eq(list(table.remove(proxy, 1), table.concat(proxy), rawlen(proxy), table.unpack(proxy)), "1 '23' 0 2 3")

-- A list with a hole that is shifted down keeps its length, as argument parsers in the game rely on.
local shifted = {}
for key, value in pairs { "n", "d", "f", nil, true } do shifted[key] = value end
for index = 2, 5 do shifted[index - 1] = shifted[index] end
eq(#shifted, 5)

-- Shifting a list does what reading and writing each element would, whatever its length, holes and metamethods.
for _, size in ipairs { 3, 40, 4097, 9000 } do
  for _, hole in ipairs { 0, 2, size - 1 } do
    for _, events in ipairs { "", "index", "newindex", "index newindex", "len" } do
      local function make()
        local made, meta, log = {}, {}, {}
        for at = 1, size do made[at] = at % 7 ~= 0 and at end
        made[hole] = nil
        if events:find("^index") then meta.__index = function(_, at) log[#log + 1] = at return -at end end
        if events:find("newindex") then meta.__newindex = function(_, at) log[#log + 1] = -at end end
        if events == "len" then meta.__len = function() return size - 1 end end
        return setmetatable(made, events ~= "" and meta or nil), log
      end
      local function same(library, plainly)
        local got, gotLog = make()
        local want, wantLog = make()
        eq(library(got), plainly(want, #want))
        for at = 1, size + 3 do eq(rawget(got, at), rawget(want, at)) end
        eq(table.concat(gotLog, " "), table.concat(wantLog, " "))
      end
      same(function(seq) table.insert(seq, "new") end, function(seq, n) seq[n + 1] = "new" end)
      same(function(seq) table.insert(seq, 1, "new") end, function(seq, n)
        for at = n, 1, -1 do seq[at + 1] = seq[at] end
        seq[1] = "new"
      end)
      same(function(seq) return table.remove(seq, 1) end, function(seq, n)
        local removed = seq[1]
        for at = 2, n do seq[at - 1] = seq[at] end
        seq[n] = nil
        return removed
      end)
      same(function(seq) table.move(seq, 1, size, 3) end,
        function(seq) for at = size, 1, -1 do seq[at + 2] = seq[at] end end)
      same(function(seq) return list(table.unpack(seq, 1, 3)) end,
        function(seq) return list(seq[1], seq[2], seq[3]) end)
    end
  end
end

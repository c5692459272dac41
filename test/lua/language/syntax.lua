local eq, list, fails = ...
local function run(source) return assert(load(source, "=chunk"))() end
local function refusal(source) return select(2, load(source, "=chunk")) end

eq(_VERSION, "Lua 5.2")
eq("\a\b\f\n\r\t\v\\\"\'", "\7\8\12\10\13\9\11\92\34\39")
eq(run [[return "\x41\0651\z
      B\u{20AC}\q"]], "AA1B€q")
eq(run "return 'a\\\nb'", "a\nb")
eq(run "return [==[\r\na]]\r\nb]==] --[=[ comment ]] ]=]", "a]]\nb")
eq(list(1 + 2 * 3 ^ 2, not 1 == 2, 1 .. 2 .. 3, -2 ^ -2, 1 < 2 == true, #"ab" + 1), "19 false '123' -0.25 true 3")
eq(list(nil or false, false or nil, 1 and nil, 0 and "", nil and error("reached")), "false nil nil '' nil")

-- All the values are worked out before any is assigned.
local t, i = { 1, 2 }, 1
i, t[i], t[2] = 2, t[2], t[1]
eq(list(i, t[1], t[2]), "2 2 1")
eq(run "local n = 0 repeat local done = n == 2 n = n + 1 until done return n", 3)
eq(run "local n = 0 for i = 1, 3 do i = i * 10 n = n + i end return n", 60)
eq(run "while true do do break end return 1 end ;;; return 2", 2)

-- `goto` is a keyword only before a label's name.
eq(run "local n = 0 ::again:: n = n + 1 if n < 3 then goto again end return n", 3)
eq(run "for i = 1, 3 do for j = 1, 3 do if i * j == 4 then goto out end end end do return 1 end ::out:: return 2", 2)
eq(run "local n = 0 for i = 1, 3 do if i == 2 then goto skip end local x = i n = n + x ::skip:: end return n", 4)
eq(run "local t = { goto = 1 } function t:goto() return 2 end local goto = t:goto() goto = goto + 1 return goto", 3)
assert(refusal("goto nowhere"):find("no visible label 'nowhere'", 1, true))
assert(refusal("goto skip local x ::skip:: print(x)"):find("jumps into the scope of local 'x'", 1, true))
assert(refusal("::a:: ::a::"):find("label 'a' already defined", 1, true))

-- Libraries probe for these operators, and would then assume 64-bit integers.
for _, expression in ipairs { "1 // 2", "1 & 2", "1 | 2", "1 ~ 2", "~1", "1 << 2", "1 >> 2" } do
  assert(refusal("return " .. expression):find("^chunk:1: "), expression)
end
assert(refusal("return 1 & 2"):find("bit32", 1, true))

assert(refusal("\n\nx = = 1"):find("^chunk:3: unexpected symbol near '='"))
assert(refusal("if x then\n"):find("^chunk:2: 'end' expected"))
assert(refusal("x = 'open"):find("^chunk:1: unfinished string"))
assert(refusal("x = 1e"):find("^chunk:1: malformed number"))
assert(refusal("break"):find("^chunk:1: break outside loop"))
assert(refusal("function f() return ... end"):find("cannot use '...' outside a vararg function", 1, true))

-- Many constants, and a long constructor.
local items = {}
for index = 1, 600 do items[index] = ("'k%d'"):format(index) end
local constructor = "{" .. table.concat(items, ",") .. ", (function() return 1, 2 end)()}"
eq(list(run("local t = " .. constructor .. " t.last = 0.5 return #t, t[600], t.last")), "602 'k600' 0.5")

fails("attempt to call a nil value", "(nil)()")

fails("label 'again' already defined on line 1", "::again:: do ::again:: end")
assert(load "for _ = 1, 2 do for _ = 1, 2 do goto continue ::continue:: end ::continue:: end")

-- A long string ends at the first bracket of its own level, drops a first line break, and counts its lines.
for _, newline in ipairs { "\n", "\r\n" } do
  local source = ("--[=[|]]|]=] return [==[|a]]]=]|]==], debug.getinfo(1, 'l').currentline"):gsub("|", newline)
  eq(list(load(source)()), "'a]]]=]\n' 5")
  fails("unexpected symbol near '[=[a\nb]=]'", (("local x; [=[|a|b]=]"):gsub("|", newline)))
end

local support = require "support"
local Binary, Io, Luan = require "luan:Binary", require "luan:Io.luan", require "luan:Luan"
local Math, Number, Package = require "luan:Math", require "luan:Number", require "luan:Package"
local String, Table = require "luan:String.luan", require "luan:Table"

local function all(iterator)
  local items = {}
  for first, second in iterator do items[#items + 1] = second == nil and first or { first, second } end
  return items
end

describe("Luan", function()
  it("throws error tables that know where they came from", function()
    local line, _, problem = debug.getinfo(1, "l").currentline, pcall(function() Luan.error("oops") end)
    expect({ problem.message, problem[1].line, problem[1].call_to }).toEqual { "oops", line, "error" }
    expect(Luan.to_string(problem)).toMatch("luan_spec.lua:%d+: oops$")
    expect(select(2, pcall(problem.throw))).toBe(problem)
    expect(Luan.new_error("later").message).toBe("later")
  end)

  it("loads and evaluates Luan", function()
    expect({ Luan.load("return 7 // 2")(), Luan.load("1 + 1", nil, nil, true)() }).toEqual { 3, 2 }
    expect(Luan.eval("x .. true", "sum", { x = 1 })).toBe("1true")
    expect(function() Luan.load("local") end).toFail("load:1:")
    expect(function() Luan.eval("free") end).toFail("eval:1:")
  end)

  it("runs files and loads packages", function()
    support.files { ["lib.luan"] = "return { name = ... }", ["nothing.luan"] = "" }
    expect({ Luan.do_file("file:/lib.luan"), Luan.load_file("/lib", true)("x") }).toEqual { {}, { name = "x" } }
    expect({ Luan.load_file(Io.uri("string:return 4"))(), Luan.load_file("file:/none") }).toEqual { 4 }
    expect(function() Luan.do_file("file:/none") end).toFail("file 'file:/none' not found")
    expect(Package.load("file:/lib.luan")).toEqual { name = "file:/lib.luan" }
    expect(Package.load("file:/lib.luan")).toBe(Package.loaded["file:/lib.luan"])
    expect(Package.load("luan:String.luan")).toBe(String)
    expect({ Package.load("file:/none"), Package.load("luan:None") }).toEqual { false, false }
    expect(function() Package.load("file:/nothing.luan") end).toFail("returned nil")
    expect(function() Package.load("java:java.io.File") end).toFail("refused")
    expect(function() require "luan:None" end).toFail("module 'luan:None' not found")
    expect(function() require "java:java.io.File" end).toFail("there is no Java here")
    expect(function() require "java" end).toFail("module 'java'")
  end)

  it("iterates with single closures", function()
    expect(all(Luan.range(1, 3))).toEqual { 1, 2, 3 }
    expect({ all(Luan.range(5, 1, -2)), all(Luan.range(2, 1)) }).toEqual { { 5, 3, 1 }, {} }
    expect(function() Luan.range(1, 2, 0) end).toFail("bad argument #3 (step may not be zero)")
    expect({ all(Luan.ipairs { "a" }), all(Luan.pairs { k = "v" }) }).toEqual { { { 1, "a" } }, { { "k", "v" } } }
    expect(all(Luan.values(nil, "b"))).toEqual { 1, { 2, "b" } }
    expect(all(Luan.pairs(Luan.set_metatable({}, { __pairs = function() return Luan.range(1, 2) end }))))
      .toEqual { 1, 2 }
  end)

  it("has its own names for metamethods and raw access", function()
    local metatable = { __to_string = function() return "it" end, __new_index = function(t, k) rawset(t, k, 0) end }
    local object = Luan.set_metatable({}, metatable)
    object.x = 1
    Luan.raw_set(object, 1, "y")
    expect({ Luan.to_string(object), Luan.raw_get(object, "x"), Luan.raw_len(object) }).toEqual { "it", 0, 1 }
    expect(Luan.raw_equal(Luan.get_metatable(object), metatable)).toBe(true)
    metatable.__metatable = "mine"
    expect(function() Luan.set_metatable(object, nil) end).toFail("protected metatable")
  end)

  it("describes values", function()
    expect(Luan.stringify { 1.5, 'a"\n', { ["end"] = true }, key = false })
      .toBe('{1.5, "a\\"\\n", {["end"] = true}, key = false}')
    expect(Luan.stringify({ 1, 0.1 }, { number_types = true })).toBe("{integer(1), double(0.1)}")
    expect(Luan.stringify(print)).toBe('"<function>"')
    expect(function() Luan.stringify({ print }, { strict = true }) end).toFail("cannot stringify a function")
    expect({ Luan.type(nil), Luan.type(Binary.binary()), Luan.type({}) }).toEqual { "nil", "binary", "table" }
    expect({ Luan.hash_code("hello"), Luan.hash_code(-7), type(Luan.VERSION) }).toEqual { 99162322, -7, "string" }
  end)

  it("prints and writes templates to the present Io.stdout", function()
    expect((support.onScreen(20, 3, function() Io.stdout.write("a", 1, nil) end))).toEqual { "a1nil" }
    local stdout, text = Io.stdout, ""
    Io.stdout = { write = function(...) text = text .. String.concat(...) end }
    Io.print(1, true)
    Luan.load("%>slot <%= 2 %><%")()
    Io.stdout = stdout
    expect(text).toBe("1\ttrue\nslot 2")
    expect(Io.uri("file:/none").exists()).toBe(false)
    expect(Io.uri("file:/none").read_text).toFail("not found")
    expect(function() Io.uri("os:ls") end).toFail("'os:' is not available")
  end)
end)

describe("String", function()
  it("counts characters", function()
    expect({ String.sub("héllo", 2, -2), String.sub("héllo", -2), String.sub("abc", 1, 0) })
      .toEqual { "éll", "lo", "" }
    expect({ String.reverse("hé"), String.char(104, 233), String.unicode("hé", 1, -1) })
      .toEqual { "éh", "hé", 104, 233 }
    expect({ String.upper("aé"), String.lower("AÉ"), String.rep("a", 2, "-") }).toEqual { "Aé", "aÉ", "a-a" }
    expect({ String.find("é.é.", ".", 3, true) }).toEqual { 4, 4 }
    expect({ String.find("éé€x", "(.)x") }).toEqual { 3, 4, "€" }
  end)

  it("works on literal text", function()
    expect({ String.contains("a.b", "."), String.starts_with("ab", "b"), String.ends_with("ab", "b") })
      .toEqual { true, false, true }
    expect({ String.replace("a.b.", ".", "%1"), String.replace("ab", "", "-") }).toEqual { "a%1b%1", "-a-b-" }
    expect({ String.trim("\0\t a b\n"), String.trim(" a "), String.trim("  ") }).toEqual { "a b", "a", "" }
    expect({ String.encode('"\\\1'), String.concat(1, nil, "x") }).toEqual { '\\"\\\\\\001', "1nilx" }
    expect({ String.to_number("zz", 36), String.to_number("1.5"), String.to_number("x") }).toEqual { 1295, 1.5 }
  end)

  it("formats as Java does", function()
    expect(String.format("%5d|%-4s|%08.2f|%,d|%+d|%(d", 42, "é", -3.14159, 1234567, 1, -5))
      .toBe("   42|é   |-0003.14|1,234,567|+1|(5)")
    expect(String.format("%2$s %1$s %<S %%%n", "a", "b")).toBe("b a A %\n")
    expect(String.format("%x %#X %o %c %b %.1e %g %.2s", -1, 255, 8, 233, nil, 1234, 0.5, "abc"))
      .toBe("ffffffff 0XFF 10 é false 1.2e+03 0.500000 ab")
    expect(String.format("%a %a %A %.1a %.3a %010a %a", 1, 0, -0.1, 1.999, 1.5, 12, 2 ^ -1074))
      .toBe("0x1.0p0 0x0.0p0 -0X1.999999999999AP-4 0x1.0p1 0x1.800p0 0x0001.8p3 0x0.0000000000001p-1022")
    expect(function() String.format("%d", 1.5) end).toFail("%d cannot take a number with a fraction")
    expect(function() String.format("%f", "1") end).toFail("%f cannot take a string")
    expect(function() String.format("%s") end).toFail("no argument for '%s'")
    expect(function() String.format("%q", 1) end).toFail("unknown conversion '%q'")
  end)

  it("finds and matches", function()
    expect({ String.find("ab 12", "(\\d)(x)?(\\d)") }).toEqual { 4, 5, "1", nil, "2" }
    expect({ String.match("a1b2", "\\d", -2), String.match("a", "b"), String.find("a", "", 3) }).toEqual { "2" }
    expect({ String.matches("xay", "a"), String.matches("xay", "^a") }).toEqual { true, false }
    expect(all(String.gmatch("a=1, b=2", "(\\w)=(\\d)"))).toEqual { { "a", "1" }, { "b", "2" } }
    expect(all(String.gmatch("éa", "a*"))).toEqual { "", "a", "" }
    expect(String.match("1+\\E.", "^" .. String.regex_quote("1+\\E.") .. "$")).toBe("1+\\E.")
    local digits = String.regex("\\d+")
    expect({ digits.match("a12"), digits.matches("a"), digits.gsub("1 2", "x", 1) }).toEqual { "12", false, "x 2", 1 }
  end)

  it("replaces", function()
    expect({ String.gsub("ab cd", "(\\w)(\\w)", "$2$1\\$$0") }).toEqual { "ba$ab dc$cd", 2 }
    expect((String.gsub("a b", "(\\w)", { a = 1 }))).toBe("1 b")
    expect((String.gsub("a1", "(a)(1)", function(letter, digit) return digit .. letter end))).toBe("1a")
    expect((String.gsub("éb", "", "-"))).toBe("-é-b-")
    expect(function() String.gsub("a", "a", "$1") end).toFail("no such group")
    expect(function() String.gsub("a", "a", "$") end).toFail("needs a digit")
    expect(function() String.gsub("a", "a", true) end).toFail("must be a string, table or function")
  end)

  it("splits", function()
    expect({ String.split(",a,b,,", ",") }).toEqual { "", "a", "b", "", "" }
    expect({ { String.split("a,b,,", ",", 0) }, { String.split("a,b,c", ",", 2) } })
      .toEqual { { "a", "b" }, { "a", "b,c" } }
    expect({ { String.split("ab", "", 0) }, { String.split("", ",", 0) } }).toEqual { { "a", "b" }, { "" } }
  end)

  it("reads Java's syntax", function()
    for _, case in ipairs {
      { "(?i)ab\\p{Alpha}", "ABC" }, { "[\\p{Digit}\\s]+", "1\v2" }, { "\\u00e9\\x41\\0101\\e\\cA", "éAA\27\1" },
      { "\\p{IsGreek}\\p{Lu}\\pL", "λÉé" }, { "(?<name>a)\\R\\h", "a\r\n " }, { "[]a-c\\-]{4}", "]b-a" },
      { "(?s:.)", "\r" }, { "(?iu)É", "é" }, { "\\bx\\B.", "xy" },
    } do
      expect(String.gsub(case[2], case[1], "")).toBe("")
    end
    expect({ String.matches("a\r\n", "a$"), String.matches("a\n", "a\\z"), String.matches("\r", ".") })
      .toEqual { true, false, false }
    expect((String.gsub("a\r\nb", "(?m)^|$", "|"))).toBe("|a|\r\n|b|")
  end)

  it("names what a linear-time engine lacks", function()
    for pattern, problem in pairs {
      ["(a)\\1"] = "backreferences", ["a(?=b)"] = "lookahead", ["(?<!a)b"] = "lookbehind", ["a++"] = "possessive",
      ["(?>a)"] = "atomic groups", ["[a&&b]"] = "intersected classes", ["(?x)a"] = "the flag (?x)", ["\\G"] = "\\G",
      ["(a"] = "missing closing )", ["[a"] = "missing closing ]", ["a\\"] = "trailing backslash",
      ["*a"] = "missing argument to repetition",
      [("(a|b"):rep(100) .. (")"):rep(100)] = "(limit: regexSize = 1000)",
      ["(ab){900}"] = "(limit: regexSize = 1000)", [("a"):rep(1001)] = "(limit: regexSize = 1000)",
    } do
      expect(function() String.regex(pattern) end).toFail(problem)
    end
  end)
end)

describe("Binary", function()
  it("holds bytes apart from text", function()
    local bytes = String.to_binary("é")
    expect({ #bytes, bytes == Binary.binary(195, 169), Binary.byte(bytes, 1, -1) }).toEqual { 2, true, 195, 169 }
    expect({ Binary.to_string(bytes), Binary.to_string(bytes, "UTF-8") }).toEqual { "Ã©", "é" }
    expect(Binary.to_string(Binary.binary(255, 97), "utf8")).toBe("\239\191\189a")
    expect(function() Binary.to_string(bytes, "EBCDIC") end).toFail("unsupported charset 'EBCDIC'")
    expect(function() Binary.binary(256) end).toFail("bad argument")
  end)
end)

describe("Table", function()
  it("changes and measures lists", function()
    local list = { 3, 1 }
    Table.insert(list, 3, 2)
    Table.sort(list)
    expect({ Table.concat(list, ","), Table.copy(list, 2), Table.copy { a = 1 } })
      .toEqual { "1,2,3", { 2, 3 }, { a = 1 } }
    expect({ Table.remove(list, 1), Table.size(list), Table.is_list(list), Table.is_list { 1, x = 1 } })
      .toEqual { 1, 2, true, false }
    expect(select("#", Table.unpack(Table.pack(1, nil, nil)))).toBe(3)
    Table.clear(list)
    expect({ Table.is_empty(list), Table.is_empty { false } }).toEqual { true, false }
    expect(function() Table.insert(list, "x") end).toFail("#2 (number expected, got string)")
    expect(function() Table.insert(list, 5, "x") end).toFail("position out of bounds")
    expect(function() Table.remove(list) end).toFail("#2 (number expected, got nil)")
  end)
end)

describe("Number and Math", function()
  it("convert between kinds of number", function()
    expect({ Number.type(1), Number.type(2 ^ 31), Number.type(0.5) }).toEqual { "integer", "long", "double" }
    expect({ Number.double(1), Number.float(16777217), Number.integer(3), Number.long(2 ^ 40) })
      .toEqual { 1, 16777216, 3, 2 ^ 40 }
    expect({ Number.long_to_string(-255, 16), Number.long_to_string(2 ^ 62, 10) })
      .toEqual { "-ff", "4611686018427387904" }
    expect(function() Number.integer(2 ^ 31) end).toFail("cannot convert 2147483648 to an integer")
    expect(function() Number.long(0.5) end).toFail("cannot convert 0.5 to a long")
    expect(function() Number.long_to_string(1, 37) end).toFail("radix")
  end)

  it("calculate", function()
    expect({ Math.atan(1, -1), Math.log(8, 2), Math.fmod(-5, 3) }).toEqual { 3 * Math.pi / 4, 3, -2 }
    expect({ Math.max_integer, Math.min_integer, Table.size(Math) }).toEqual { 2 ^ 31 - 1, -2 ^ 31, 23 }
  end)
end)

it("every Luan function that cannot take any value checks its first argument", function()
  local TAKES_ANYTHING = " error hash_code new_error print raw_equal stringify to_string type values "
  for _, library in ipairs { Binary, Io, Luan, Math, Number, Package, String, Table } do
    for name, fn in pairs(library) do
      local takesAnything = fn == String.concat or fn == Table.pack
        or (library == Luan or library == Io) and TAKES_ANYTHING:find("%f[%S]" .. name .. " ")
      if type(fn) == "function" and not takesAnything then
        expect(name .. ": " .. tostring(select(2, pcall(fn, print)))).toMatch("bad argument")
      end
    end
  end
end)

it("Luan says why it refuses Java, and an insertion with no position", function()
  for _, name in ipairs { "java", "java:java.lang.String" } do
    expect(function() require(name) end).toFail("there is no Java here")
  end
  expect(function() require("luan:Table").insert({}, 1) end).toFail("the position is required")
end)

describe("Http", function()
  local Http = require "luan:http/Http.luan"
  local PAGE = [[
local Io = require "luan:Io.luan"
local Http = require "luan:http/Http.luan"
return function()
  Io.stdout = Http.response.text_writer()
%>
<p><%= Http.request.method %> <%= Http.request.parameters.user.name %></p>
<%
end
]]

  it("renders a page to a file, and gives the output back", function()
    support.files { ["page.luan"] = PAGE }
    local stdout = Io.stdout
    local request = { parameters = { user = { name = "player1" } } }
    local text, response = Http.render("file:/page.luan", "/page.html", request)
    expect({ text, response.status, Io.stdout == stdout }).toEqual { "<p>GET player1</p>\n", 200, true }
    expect(fs.open("page.html", "r").readAll()).toBe(text)
  end)

  it("leaves the file alone when the page fails", function()
    support.files { ["page.luan"] = PAGE, ["page.html"] = "old" }
    expect(function() Http.render("file:/page.luan", "/page.html") end).toFail("attempt to index")
    expect(fs.open("page.html", "r").readAll()).toBe("old")
  end)
end)

local support = require "support"

describe("parallel", function()
  it("gives each function the events that it asks for", function()
    local heard = {}
    os.queueEvent("b")
    os.queueEvent("a")
    parallel.waitForAll(
      function() table.insert(heard, (os.pullEvent("a"))) end,
      function() table.insert(heard, (os.pullEvent("b"))) end
    )
    expect(heard).toEqual { "b", "a" }
  end)

  it("returns the number of the first to finish", function()
    expect(parallel.waitForAny(function() sleep(2) end, function() sleep(1) end)).toBe(2)
  end)

  it("gives any of them its events whole and in order, whatever their names", function()
    local long, heard = ("n"):rep(2000), {}
    for _, name in ipairs { "a", "b", long, "a", "stop" } do os.queueEvent(name, 1, nil, 3) end
    local function listener(filter)
      return function()
        while true do
          local event = table.pack(os.pullEvent(filter))
          table.insert(heard, (filter or "any"):sub(1, 3) .. ":" .. event[1]:sub(1, 1) .. event.n)
        end
      end
    end
    expect(parallel.waitForAny(listener("a"), listener(long), function() os.pullEvent("stop") end, listener())).toBe(3)
    expect(table.concat(heard, " ")).toBe("a:a4 any:a4 any:b4 nnn:n4 any:n4 a:a4 any:a4")
  end)

  it("raises the error of one that fails after many events, and lets terminate past a filter", function()
    local problem = {}
    local _, raised = pcall(parallel.waitForAny, function() sleep(0) sleep(0) error(problem) end)
    expect(raised).toBe(problem)
    expect(select(2, pcall(parallel.waitForAny, function() os.pullEvent("never") end, function()
      sleep(0)
      os.queueEvent("terminate")
      while true do os.pullEventRaw("never") end
    end))).toBe("Terminated")
  end)

  it("runs hundreds of functions", function()
    local sleepers = {}
    for index = 1, 300 do sleepers[index] = function() os.pullEvent(index == 290 and "wake" or "never") end end
    os.queueEvent("other")
    os.queueEvent("wake")
    expect(parallel.waitForAny(table.unpack(sleepers))).toBe(290)
  end)
end)

describe("colours", function()
  it("combine as sets and convert to digits and channels", function()
    expect(colours.subtract(colours.combine(colours.red, colours.grey), colors.gray)).toBe(colours.red)
    expect({ colours.toBlit(colours.red), colours.fromBlit("e") }).toEqual { "e", colours.red }
    expect(colours.packRGB(colours.unpackRGB(0x123456))).toBe(0x123456)
  end)
end)

describe("keys", function()
  it("can be loaded by a system whose dofile only gives `expect`", function()
    local environment = setmetatable({ dofile = function() return require "cc.expect" end }, { __index = _G })
    loadfile("rom/apis/keys.lua", nil, environment)()
    expect(environment.getName(environment.enter)).toBe("enter")
  end)

  it("have GLFW's codes, and one name each", function()
    expect({ keys.a, keys.nine, keys.f25, keys["end"], keys.numPadEqual }).toEqual { 65, 57, 314, 269, 336 }
    expect({ keys.getName(keys["return"]), keys.getName(0) }).toEqual { "enter" }
  end)
end)

describe("vectors", function()
  it("do arithmetic", function()
    local v = vector.new(1, 2, 2)
    expect(tostring(-(v + v) / 2 * 3)).toBe("-3,-6,-6")
    expect(v:cross(vector.new(1)):dot(v)).toBe(0)
    expect(v:normalize():round(0.5)).toBe(vector.new(0.5, 0.5, 0.5))
    expect(function() return v + 1 end).toFail("vector expected, got number")
  end)
end)

describe("help", function()
  it("finds pages along its path", function()
    support.files { ["pages/mine.md"] = "", ["pages/.draft.txt"] = "" }
    help.setPath("/pages:/absent")
    expect(help.topics()).toEqual { "index", "mine" }
    expect(help.lookup("mine")).toBe("pages/mine.md")
  end)
end)

describe("cc.expect", function()
  local check = require "cc.expect"

  it("names the function, the argument and the types", function()
    local function greet(name) check(1, name, "string", "table", "nil") end
    expect(function() greet(1) end).toFail("bad argument #1 to 'greet' (string or table expected, got number)")
    expect(function() check.field({}, "url", "string") end).toFail("field 'url' missing from table")
    expect(function() check.range(0 / 0, 1, 2) end).toFail("number outside of range")
  end)
end)

describe("cc.strings", function()
  local strings = require "cc.strings"

  it("wraps, pads and splits", function()
    expect(strings.wrap("one two\n\nthree", 5)).toEqual { "one ", "two", "", "three" }
    expect({ strings.ensure_width("ab", 3), strings.ensure_width("ab", 1) }).toEqual { "ab ", "a" }
    expect(strings.split("a.b..c", ".", true, 3)).toEqual { "a", "b", ".c" }
  end)
end)

describe("cc.pretty", function()
  local pretty = require "cc.pretty"

  it("breaks only the tables that do not fit", function()
    local document = pretty.pretty { "text", b = { 1, 2 }, ["a b"] = true }
    expect(tostring(document)).toBe('{ "text", ["a b"] = true, b = { 1, 2 } }')
    expect(pretty.render(document, 30)).toBe('{\n  "text",\n  ["a b"] = true,\n  b = { 1, 2 }\n}')
  end)

  it("stops at a cycle", function()
    local loop = {}
    loop[1] = loop
    expect(tostring(pretty.pretty(loop))).toBe("{ " .. tostring(loop) .. " }")
  end)
end)

describe("cc.image.nft", function()
  it("starts each line in white on black", function()
    expect(require("cc.image.nft").parse("a\0301\0312b\r\nc")).toEqual {
      { text = "ab", foreground = "02", background = "f1" },
      { text = "c", foreground = "0", background = "f" },
    }
  end)
end)

describe("cc.audio.dfpwm", function()
  local dfpwm = require "cc.audio.dfpwm"

  it("reproduces a tone closely, in chunks or whole", function()
    local tone = {}
    for index = 1, 1600 do tone[index] = math.floor(60 * math.sin(index / 40)) end
    local encoded, encode = dfpwm.encode(tone), dfpwm.make_encoder()
    expect(encode { table.unpack(tone, 1, 800) } .. encode { table.unpack(tone, 801) }).toBe(encoded)

    local worst = 0
    for index, sample in ipairs(dfpwm.decode(encoded)) do worst = math.max(worst, math.abs(sample - tone[index])) end
    expect(worst < 25).toBe(true)
  end)
end)

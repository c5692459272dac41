local support = require "support"

local function shownFor(source)
  support.files { ["app.lua"] = source }
  local shown, ok = support.run("app")
  expect(ok).toBe(false)
  return shown
end

describe("a program's error", function()
  it("shows the file, the line's text and a traceback", function()
    expect(shownFor("local function fail()\n  error('boom')\nend\nfail()\n")).toBe(table.concat({
      "/app.lua:2: boom",
      "  2 | error('boom')",
      "stack traceback:",
      "  /app.lua:2: in function 'fail'",
      "  /app.lua:4: in main chunk",
    }, "\n"))
  end)

  it("shows the line of a syntax error, without its CR", function()
    expect(shownFor("local a = 1\r\nlocal = 2\r\n")).toMatch("^/app.lua:2: [^\n]+\n  2 | local = 2$")
  end)

  it("shows the last line of code when the file ends too soon", function()
    expect(shownFor("if true then\n  print(1)\n\n")).toMatch("\n  2 | print%(1%)$")
  end)

  it("shows the line of a module that does not compile", function()
    support.files { ["bad.lua"] = "\nreturn return" }
    expect(shownFor("require 'bad'")).toMatch("at /bad.lua:2\n  2 | return return")
  end)

  it("follows an error out of parallel", function()
    local shown = shownFor("local function inner()\n  error('deep')\nend\nparallel.waitForAll(function() inner() end)")
    expect(shown).toMatch("/app.lua:2: in function 'inner'.*/app.lua:4: in main chunk")
  end)

  it("points at the program when the ROM raised it", function()
    expect(shownFor("\ntextutils.serialise(print)"))
      .toMatch("^Cannot serialize type function\nat /app.lua:2\n  2 | text")
  end)

  it("locates a value that is not a string", function()
    expect(shownFor("error(setmetatable({}, { __tostring = function() return 'odd' end }))"))
      .toMatch("^odd\nat /app.lua:1")
  end)

  it("is only its text when it has no position", function()
    expect(shownFor("error('Usage: app FILE', 0)")).toBe("Usage: app FILE")
    expect(shownFor("error()")).toBe("")
    expect(shownFor("os.queueEvent('terminate') sleep(1)")).toBe("Terminated")
  end)

  it("stays short after endless recursion", function()
    local shown = shownFor("local function down() return 1 + down() end\ndown()")
    expect(shown).toMatch("stack overflow")
    expect(select(2, shown:gsub("\n", "")) < 12).toBe(true)
  end)
end)

describe("a nil error", function()
  local function suggested(source)
    return shownFor(source):match("Did you mean: ([^\n]*)")
  end

  it("suggests the nearest global, local, field or method", function()
    expect(suggested("pirnt('x')")).toBe("print?")
    expect(suggested("local counter = 1\nlocal function f() return counter + countr end f()")).toBe("counter?")
    expect(suggested("local t = { a = { size = 1, sizes = 2 } }\nprint(t.a.siz.x)")).toBe("size?")
    expect(suggested("term.setcursorPos(1, 1)")).toBe("setCursorPos?")
    expect(suggested("local v = vector.new() v:lenght()")).toBe("length?")
    expect(suggested("local t = { cat = 1, cot = 2, cut = 3 } t.cet()")).toBe("cat, cot or cut?")
    expect(suggested("local width = 1 parallel.waitForAll(function() print(width + widht) end)")).toBe("width?")
  end)

  it("suggests nothing when no name is near, and runs no metamethod to find out", function()
    expect(suggested("frobnicate()")).toBe(nil)
    expect(suggested("local t = setmetatable({}, { __index = function() _G.n = (n or 0) + 1 end }) t.a.b()")).toBe(nil)
    expect(_G.n).toBe(1)
  end)
end)

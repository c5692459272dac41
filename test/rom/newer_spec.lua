-- What CC:Tweaked added to its ROM between 1.114 and 1.120.

local support = require "support"

describe("parallel.waitForAll", function()
  it("starts a spawned function with its arguments, before the next event", function()
    local order = {}
    parallel.waitForAll(function(spawn)
      spawn(function(...) order[#order + 1] = select("#", ...) .. (...) end, "a", nil)
      os.queueEvent("later")
      table.insert(order, (os.pullEvent("later")))
    end)
    expect(order).toEqual { "2a", "later" }
  end)

  it("refuses to spawn what is not a function, or from outside", function()
    local kept
    parallel.waitForAll(function(spawn) kept = spawn end)
    expect(function() kept(print) end).toFail("Cannot spawn new functions outside of waitForAll")
    expect(function() kept(1) end).toFail("bad argument #1 (function expected, got number)")
  end)
end)

describe("rednet", function()
  it("cancels the timer of a receive that got its message", function()
    os.queueEvent("rednet_message", 1, "hello")
    expect({ rednet.receive(1) }).toEqual { 1, "hello" }
    local own = os.startTimer(2)
    expect(select(2, os.pullEvent("timer"))).toBe(own)
  end)

  it("looks up for as long as it is told", function()
    periphemu.create("top", "modem")
    rednet.open("top")
    local start = os.clock()
    expect(rednet.lookup("mail", nil, 5)).toBe(nil)
    expect(math.floor(os.clock() - start + 0.5)).toBe(5)
  end)
end)

describe("cc.base64", function()
  local base64 = require "cc.base64"

  it("gives back every byte", function()
    local bytes = ""
    for code = 0, 255 do
      bytes = bytes .. string.char(code)
      expect(base64.decode(base64.encode(bytes, "%]"), "%]")).toBe(bytes)
    end
  end)

  it("refuses what is not padded Base64", function()
    for _, text in ipairs { "bQ", "bQ=", "b===", "b=Q=", "bQ==bQ==", "bW 8", "-_8A" } do
      expect({ base64.decode(text) }).toEqual { nil, "input is not valid base64" }
    end
    expect(function() base64.encode("", "-") end).toFail("alt_chars must be exactly two characters")
  end)
end)

describe("NBT text", function()
  local function read(text)
    local value, problem = textutils.unserialiseJSON(text, { nbt_style = true })
    return problem and problem:match("^Malformed SNBT at position (.*)") or value
  end

  it("has bare words, either quote and trailing commas", function()
    expect(read "{ 'a b': stone, 1.x: [true, null, 'it\\'s\\s\\x21\\u00e9',], }")
      .toEqual { ["a b"] = "stone", ["1.x"] = { true, "null", "it's !\195\169" } }
  end)

  it("has numbers in three bases, with types", function()
    expect(read "[1_000, .5f, 2e2, 0x1F, 0b11, 0b, 200ub, -3s, 9223372036854775807L, [B; 1b, -2]]")
      .toEqual { 1000, 0.5, 200, 31, 3, 0, -56, -3, 2 ^ 63, { 1, -2 } }
  end)

  it("says what is wrong, and where", function()
    expect(read "{a: 300b}").toBe("5: Integer not in range: 300.")
    expect(read "[I; 1L]").toBe("5: Invalid integer type in array.")
    expect(read "007").toBe("1: Leading zero not allowed.")
    expect(read "1_").toBe("1: Underscores only allowed between digits.")
    expect(read "{=}").toBe("2: Expected object key.")
    expect(read "[1,").toBe("4: Unexpected end of input.")
  end)
end)

describe("the shell", function()
  it("gives an interpreter a path that works from any folder", function()
    support.files { ["bin/say.lua"] = "print(fs.exists(shell.resolve(...)))", ["work/job"] = "#!/bin/say\n" }
    shell.setDir("work")
    expect((support.run("job"))).toBe("true")
  end)

  it("takes back the globals that a program gave its coroutine", function()
    support.files { ["app.lua"] = "setfenv(0, {})" }
    expect(shell.run("/app")).toBe(true)
    expect(getfenv(0)).toBe(_G)
  end)
end)

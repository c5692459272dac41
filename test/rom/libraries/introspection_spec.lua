local support = require "support"

local function warm(fn)
  for _ = 1, 300 do fn() end
end

describe("environments", function()
  it("are the shared one, the booted one and a running program's", function()
    getgenv().shared = 1
    expect({ _G.shared, getrenv().shared, getrenv().print }).toEqual { 1, nil, print }
    expect(getreg()).toBe(debug.getregistry())
    support.files { ["waits.lua"] = "secret = 5 os.pullEvent('go')" }
    local session = support.session(20, 5, function() shell.run("waits") end)
    expect(getsenv("/waits.lua").secret).toBe(5)
    session.send("go")
    expect(getsenv("waits.lua")).toBe(nil)
  end)

  it("getgc lists what can be reached, but nothing that only a native holds", function()
    local held, seen = {}, {}
    local function hide() return newcclosure(function() return "hidden" end) end
    local wrapper = hide()
    for _, object in ipairs(getgc()) do seen[object] = true end
    expect({ seen[held], seen[wrapper], seen[_G], seen[coroutine.running()] }).toEqual { true, true, true, true }
    expect(debug.getproto(hide, 1, true)).toEqual {}
  end)
end)

describe("hookfunction", function()
  it("redirects every reference to a Lua function, however hot", function()
    local base = 1
    local function add(n) return (n or 0) + base end
    local function caller() return add(1) end
    warm(caller)
    local original
    original = hookfunction(add, function(n) return 10 * original(n) end)
    base = 2
    expect({ caller(), original(1), setmetatable({}, { __call = caller })() }).toEqual { 30, 3, 30 }
    hookfunction(add, original)
    expect(caller()).toBe(3)
  end)

  it("redirects a native that hot code does in line", function()
    local function caller() return (math.sqrt(4)) end
    warm(caller)
    local original = hookfunction(math.sqrt, function() return "hooked" end)
    local result = caller()
    hookfunction(math.sqrt, original)
    expect({ result, caller() }).toEqual { "hooked", 2 }
  end)

  it("lets calls in progress finish, and hooks yield", function()
    local function slow() return coroutine.yield(1) + 1 end
    local running = coroutine.wrap(slow)
    running()
    hookfunction(slow, function() return coroutine.yield("hook") end)
    expect({ running(1), coroutine.wrap(slow)() }).toEqual { 2, "hook" }
  end)

  it("tells kinds of function and of caller", function()
    local wrapped = newcclosure(function(...) return ... end)
    expect({ islclosure(warm), islclosure(wrapped), wrapped(1, 2) }).toEqual { true, false, 1, 2 }
    local answers, original = {}, nil
    original = hookfunction(fs.exists, function(path)
      answers[#answers + 1] = checkcaller()
      return original(path)
    end)
    fs.exists("x")
    loadfile("none")
    hookfunction(fs.exists, original)
    expect(answers).toEqual { true, false }
    expect({ load("return (checkcaller())")(), coroutine.wrap(function() return (checkcaller()) end)() })
      .toEqual { true, true }
  end)
end)

describe("tables", function()
  it("show and change a protected metatable", function()
    local metatable = { __metatable = "locked" }
    local object = setmetatable({}, metatable)
    expect(getrawmetatable(object)).toBe(metatable)
    debug.setmetatable(object, nil)
    expect(getrawmetatable(object)).toBe(nil)
  end)

  it("can be made read-only and writable again", function()
    local list = { 1, x = 1 }
    setreadonly(list, true)
    expect(function() list.x = 2 end).toFail("read-only")
    expect(function() rawset(list, 2, 2) end).toFail("read-only")
    expect(isreadonly(list)).toBe(true)
    setreadonly(list, false)
    list[2] = 2
    expect({ list, isreadonly(list) }).toEqual { { 1, 2, x = 1 }, false }
    expect(function() setreadonly({ ("x"):rep(9000):byte(1, -1) }, true) end).toFail("(limit: readOnlyLength = 8192)")
  end)
end)

describe("constants", function()
  local function greeter() return function(t) return "hello", t.name, 2.5 end end

  it("change for one closure, by index or by name", function()
    local changed, other = greeter(), greeter()
    warm(function() changed {} end)
    expect({ debug.getconstants(changed), debug.getconstant(changed, 3) }).toEqual { { "hello", "name", 2.5 }, 2.5 }
    debug.setconstant(changed, "hello", false)
    debug.setconstant(changed, 2, 1)
    debug.setconstant(changed, 3, ("long"):rep(50))
    expect({ changed { "first" } }).toEqual { false, "first", ("long"):rep(50) }
    expect({ other { name = "n" } }).toEqual { "hello", "n", 2.5 }
    expect(debug.getconstant(changed, 1)).toBe(false)
  end)

  it("change by level for later calls, which keep their upvalues", function()
    local calls = ""
    local function fn()
      calls = calls .. "a"
      debug.setconstant(1, 1, #calls)
    end
    fn() fn() fn()
    expect(calls).toBe("a12")
  end)

  it("refuse what cannot be one", function()
    local fn = greeter()
    expect(function() debug.setconstant(fn, 1, {}) end).toFail("number, boolean, nil or string expected")
    expect(function() debug.setconstant(fn, 1, 0 / 0) end).toFail("NaN")
    expect(function() debug.setconstant(fn, "absent", 1) end).toFail("no such constant")
    expect(function() debug.getconstant(fn, 4) end).toFail("out of range")
    expect(function() debug.getconstants(type) end).toFail("Lua function expected")
    expect(function() debug.getconstants(999) end).toFail("level out of range")
  end)

  it("can be read in inner functions, which are inert", function()
    local inner, live = debug.getprotos(greeter)[1], greeter()
    expect({ debug.getconstant(inner, 1), debug.getconstant(debug.getproto(greeter, 1), 2) })
      .toEqual { "hello", "name" }
    expect(inner).toFail("inert")
    expect(debug.getproto(greeter, 1, true)).toEqual { live }
    expect(function() debug.getproto(greeter, 2) end).toFail("out of range")
  end)
end)

describe("variables", function()
  it("upvalues go by index and by name, and natives have none", function()
    local first, second = 1, 2
    local function fn() return first + second end
    debug.setupvalue(fn, 2, 5)
    expect({ debug.getupvalues(fn), debug.getupvalue(fn, "second"), debug.getupvalue(fn, 1) })
      .toEqual { { 1, 5 }, 5, "first", 1 }
    expect({ debug.getupvalues(fs.open), debug.getupvalues(newcclosure(fn)), debug.getupvalue(fs.open, 1) })
      .toEqual { {}, {} }
  end)

  it("locals and registers can be read and written", function()
    local function fn(a, b)
      local function captured() return b end
      debug.setstack(1, 2, "new")
      return a .. "!", debug.getlocals(1).b, debug.getstack(1, 4), #debug.getstack(1), captured()
    end
    expect({ fn("a", "b") }).toEqual { "a!", "new", "a!", 6, "new" }
    expect(((function() return "old", debug.setstack(1, 1, "new") end)())).toBe("new")
    expect(function() debug.getstack(1, 50) end).toFail("register out of range")
    expect(function() debug.getstack(0) end).toFail("Lua function expected")
  end)

  it("a loop's controls and a table under construction are out of reach", function()
    expect(function() for _ = 1, 2 do debug.setstack(1, 1, "x") end end).toFail("controls a loop")
    expect(function() return { a = 1, b = debug.setstack(1, 1, 0) } end).toFail("under construction")
    expect((function() return { a = 1, b = debug.getstack(1, 1) } end)()).toEqual { a = 1 }
  end)

  it("profile labels nest", function()
    debug.profilebegin("outer")
    debug.profilebegin("inner")
    sleep(1)
    local label, seconds = debug.profileend()
    expect({ label, seconds > 0.9, (debug.profileend()) }).toEqual { "inner", true, "outer" }
    expect(debug.profileend).toFail("no profile label is open")
  end)
end)

it("bit works on unsigned 32-bit numbers", function()
  local ALL = 0xFFFFFFFF
  expect({ bit.badd(ALL, 2), bit.bsub(0, 1), bit.bmul(ALL, ALL), bit.bdiv(7, 2), bit.bnot(0) })
    .toEqual { 1, ALL, 1, 3, ALL }
  expect({ bit.lshift(ALL, 31), bit.rshift(ALL, 31), bit.ror(1, 1), bit.brshift(ALL, 1) })
    .toEqual { 2 ^ 31, 1, 2 ^ 31, ALL }
  expect({ bit.bswap(0x12345678), bit.tobit(-1), bit.tohex(171) }).toEqual { 0x78563412, ALL, "000000ab" }
  expect(function() bit.bdiv(1, 0) end).toFail("division by zero")
end)

describe("the computer", function()
  it("has whole-file access", function()
    writefile("box/a", "1\r\n")
    appendfile("box/a", "\255")
    expect({ readfile("box/a"), listfiles("box"), isfile("box"), isfolder("box") })
      .toEqual { "1\r\n\255", { "box/a" }, false, true }
    expect(function() delfile("box") end).toFail("No such file")
    expect(function() delfolder("box/a") end).toFail("Not a directory")
    delfile("box/a")
    expect(function() readfile("box/a") end).toFail("No such file")
    expect(function() appendfile("box/a", "") end).toFail("No such file")
    expect(function() writefile("rom/a", "") end).toFail("Access denied")
    delfolder("box")
    expect(isfolder("box")).toBe(false)
  end)

  it("queues input", function()
    keypress(13) keyrelease(65) mouse1click() mouse2press() mouse2release() mousescroll(120)
    for _, event in ipairs {
      { "key", keys.enter, false }, { "key_up", keys.a }, { "mouse_click", 1, 1, 1 }, { "mouse_up", 1, 1, 1 },
      { "mouse_click", 2, 1, 1 }, { "mouse_up", 2, 1, 1 }, { "mouse_scroll", -1, 1, 1 },
    } do
      expect({ os.pullEvent(event[1]) }).toEqual(event)
    end
    expect(function() keypress(999) end).toFail("unknown virtual key 999")
  end)

  it("has a console and a clipboard", function()
    local session = support.session(20, 6, function()
      rconsoleprint("a") rconsoleinfo("b") rconsolewarn("c") rconsoleerr("d")
      return rconsoleinput(), rconsoleinputasync()
    end)
    session.type("x\ny\n")
    expect(session.rows()).toEqual { "a[INFO] b", "[WARNING] c", "[ERROR] d", "x", "y" }
    expect(session.results).toEqual { "x", "y" }
    rconsolename("Title")
    expect(multishell.getTitle(multishell.getCurrent())).toBe("Title")
    syn.write_clipboard("copied")
    expect(getclipboard()).toBe("copied")
  end)
end)

describe("syn.crypt", function()
  local crypt, long = syn.crypt, ("\0\255abcde"):rep(2000)

  it("encodes and hashes", function()
    expect({ crypt.base64.encode("hi"), crypt.base64.decode(crypt.base64.encode(long)) }).toEqual { "aGk=", long }
    expect(function() crypt.base64.decode("a!b=") end).toFail("invalid base64")
    expect(crypt.hash("abc")).toMatch("^cb00753f45a35e8b%x+58baeca134c825a7$")
  end)

  it("decrypts only with the right key", function()
    expect({ crypt.decrypt(crypt.encrypt(long, "key"), "key"), crypt.decrypt(crypt.encrypt("", ""), "") })
      .toEqual { long, "" }
    expect(function() crypt.decrypt(crypt.encrypt("text", "key"), "other") end).toFail("the key is wrong")
    expect(function() crypt.decrypt("", "key") end).toFail("the data is damaged")
  end)
end)

it("every introspection function that takes an argument checks it", function()
  for path in ([[
    getsenv hookfunction newcclosure islclosure setreadonly isreadonly debug.getconstants debug.getconstant
    debug.setconstant debug.getupvalues debug.getupvalue debug.setupvalue debug.getlocals debug.getstack debug.setstack
    debug.getprotos debug.getproto debug.profilebegin bit.badd bit.bsub bit.bmul bit.bdiv bit.bswap bit.tobit bit.tohex
    readfile writefile appendfile listfiles isfile isfolder delfile delfolder keypress keyrelease mousescroll
    setclipboard rconsoleprint rconsoleinfo rconsolename syn.crypt.hash syn.crypt.encrypt syn.crypt.decrypt syn.request
  ]]):gmatch("%S+") do
    expect(load(path .. "(true, true)")).toFail("bad argument")
  end
end)

describe("scripts", function()
  it("are listed: on the disk, running, required and calling", function()
    support.files {
      ["apps/main.lua"] = [[
        _G.seen = { require "helper", require "extra", getcallingscript(), getrunningscripts(), getloadedmodules() }]],
      ["apps/helper.lua"] = "return (getcallingscript())",
      ["apps/extra.luax"] = "export size = 1",
      ["apps/idle"] = "",
      ["apps/notes.txt"] = "",
    }
    local function inApps(paths)
      local kept = {}
      for _, path in ipairs(paths) do kept[#kept + 1] = path:match("^apps/.*") end
      return table.concat(kept, " ")
    end
    expect(shell.run("/apps/main")).toBe(true)
    expect({ seen[1], seen[3], inApps(seen[4]) }).toEqual { "apps/helper.lua", "apps/main.lua", "apps/main.lua" }
    expect(inApps(seen[5])).toBe("apps/extra.luax apps/helper.lua")
    expect(inApps(getscripts())).toBe("apps/extra.luax apps/helper.lua apps/idle apps/main.lua")
    expect(inApps(getrunningscripts())).toBe("")
  end)

  it("are listed as required when the program has wrapped require", function()
    support.files {
      ["wraps/main.lua"] = [[
        local plain = require
        function require(name) return plain(name) end
        require "helper"
        _G.seen = table.concat(getloadedmodules(), " ")]],
      ["wraps/helper.lua"] = "return 1",
    }
    expect(shell.run("/wraps/main")).toBe(true)
    expect(seen:match("wraps/%S*")).toBe("wraps/helper.lua")
  end)

  it("are dumped, and shown as source or as instructions", function()
    expect(loadstring(dumpstring("return 6 * ..."))(7)).toBe(42)
    expect(function() dumpstring("return return") end).toFail("dumpstring:1:")
    support.files { ["lib.lua"] = "-- A library.\nreturn function()\n  return 'hi'\nend\n" }
    expect(decompile("lib.lua")).toMatch("^%-%- A library")
    expect(decompile(dofile("lib.lua"))).toBe("return function()\n  return 'hi'\nend")
    expect(decompile("lib.lua", true)).toMatch('^main .*function </lib.lua:2>\n +1  %[3%]  LOADK +0 K0.*"hi"$')
    expect(decompile(dumpstring("return 1"))).toMatch("RETURN")
    expect(decompile(type)).toBe("-- cannot decompile: it is a native function")
    expect(decompile("missing.lua")).toBe("-- cannot decompile: File not found")
  end)
end)

describe("a message box", function()
  local function open(options)
    return support.session(30, 9, function()
      print("behind")
      return messagebox("Save first?", "Editor", options)
    end)
  end

  it("takes keys, letters and clicks, and puts the screen back", function()
    local box = open(3)
    expect(table.concat(box.rows(), "|")).toMatch("Editor| Save first%?|| %[Yes%]  No   Cancel$")
    box.press("right", "enter")
    expect({ box.results[1], box.rows() }).toEqual { 7, { "behind" } }
    box = open(4)
    box.type("y")
    expect(box.results).toEqual { 6 }
    box = open(1)
    box.send("mouse_click", 1, 9, 6)
    expect(box.results).toEqual { 2 }
  end)

  it("does not wait if it is asynchronous, and a warning is printed in yellow", function()
    expect(table.concat((support.onScreen(30, 9, function() messageboxasync("Done") end)))).toMatch("Done %[OK%]")
    local _, screen = support.onScreen(5, 2, function() warn("a", 1) end)
    expect(select(2, screen.getLine(1))).toMatch("^444")
  end)
end)

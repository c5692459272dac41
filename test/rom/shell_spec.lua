local support = require "support"

support.files {
  ["bin/args.lua"] = "print(arg[0] .. ':' .. table.concat({ ... }, '|'))",
  ["bin/where.lua"] = "print(shell.getRunningProgram())",
}

describe("the shell", function()
  before_each(function() shell.setDir("") end)

  it("splits a line at spaces, except between quotes", function()
    expect(support.run('bin/args a "b c" "" d')).toBe("bin/args:a|b c||d")
  end)

  it("finds programs from the working directory, by path and by alias", function()
    shell.setDir("bin")
    shell.setAlias("here", "where")
    expect(support.run("here")).toBe("bin/where.lua")
    expect({ support.run("nothing") }).toEqual { "No such program", false }
  end)

  it("keeps one program's globals from the next", function()
    support.files { ["count.lua"] = "runs = (runs or 0) + 1 print(runs)" }
    support.run("count")
    expect(support.run("count")).toBe("1")
  end)

  it("obeys a #! line that names a program", function()
    support.files { script = "\239\187\191#!/bin/args -v\r\nnot Lua" }
    expect(support.run("script x")).toBe("/bin/args:-v|/script|x")
  end)

  it("skips a #! line for another system", function()
    support.files { script = "#!/usr/bin/env lua\nprint('ran')" }
    expect(support.run("script")).toBe("ran")
  end)

  it("refuses a #! line that leads back to itself", function()
    support.files { loop = "#!loop" }
    expect(support.run("loop")).toMatch("recursion depth limit")
  end)

  it("completes programs and their arguments", function()
    shell.setCompletionFunction("bin/args.lua", function(_, index, text, previous)
      return { index .. text .. previous[#previous] }
    end)
    expect(shell.complete("bin/ar")).toEqual { "gs.lua " }
    expect(shell.complete("bin/args one tw")).toEqual { "2twone" }
    expect(shell.complete("cd bi")).toEqual { "n/", "n" }
  end)

  it("keeps to the globals of a sandbox that runs it", function()
    support.files { ["peek.lua"] = "print(secret, debug)" }
    local sandbox = { secret = "sandboxed" }
    for name, value in pairs(_G) do sandbox[name] = value end
    sandbox._G, sandbox.debug = sandbox, nil
    function sandbox.dofile(path) return loadfile(path, nil, sandbox)() end
    expect(support.onScreen(30, 2, function() loadfile("rom/programs/shell.lua", nil, sandbox)("peek") end))
      .toEqual { "sandboxed\tnil" }
  end)

  it("reads commands at its prompt, remembers them, and exits", function()
    local session = support.session(30, 8, function() return shell.run("shell") end)
    session.type("bin/args 1\n")
    session.press("up", "enter")
    session.type("exit\n")
    expect(session.rows())
      .toEqual { "CraftOS 1.9", "> bin/args 1", "bin/args:1", "> bin/args 1", "bin/args:1", "> exit" }
    expect(session.results).toEqual { true }
  end)

  it("saves dropped files without losing the line being typed", function()
    local chunks = { "text" }
    local file = {
      getName = function() return "dropped.txt" end,
      read = function() return table.remove(chunks) end,
      close = function() end,
    }
    local session = support.session(30, 8, function() return shell.run("shell") end)
    session.type("zz")
    session.send("file_transfer", { getFiles = function() return { file } end })
    expect(session.rows()).toEqual { "CraftOS 1.9", "> zz", "Transferring dropped.txt", "> zz" }
    expect(fs.getSize("dropped.txt")).toBe(4)
  end)
end)

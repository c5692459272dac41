--- The command line, and the `shell` API that programs started from it get. With arguments, it runs that one command.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect
local makeRequire = require("cc.require").make
local console = require "moonrack.console"
local errors = require "moonrack.errors"
local modules = require "moonrack.modules"
local source = require "moonrack.source"
local splitWords = require "moonrack.shell.words"

local SHELL_PATH = "rom/programs/shell.lua"
local MAX_INTERPRETERS = 100

local parent, multishell, terminal = _ENV.shell, _ENV.multishell, term.current()
local shell = {}

local directory = parent and parent.dir() or ""
local searchPath = parent and parent.path() or ".:/rom/programs"
local aliases = parent and parent.aliases() or {}
local running, exiting = {}, false
local completers

local function newEnvironment(folder)
  local environment = { shell = shell, multishell = multishell }
  environment.require, environment.package = makeRequire(environment, folder)
  return environment
end

local function setTitle(path)
  if multishell then multishell.setTitle(multishell.getCurrent(), (fs.getName(path):gsub("%.lua[xn]?$", ""))) end
end

-- What the program that ended last gave to `os.exit`, from `require "lua51"`, if it ended that way.
local exitStatus

--- Runs `text`, the source of the file `path` or of a stand-in for one. `arguments[0]` is the name it was run by.
-- `beforeError` is called if there is an error to show. Returns whether it succeeded, and any message.
local function runProgram(path, text, arguments, beforeError)
  local environment = newEnvironment(fs.getDir(path))
  environment.arg = arguments
  local name = "@/" .. path
  source.inheritGlobals(environment)
  if console.host.strict and not path:find("^rom/") then modules.loaderOf(environment).dialect.strict(environment) end
  local chunk, problem = modules.load(source.code(text), path, nil, environment)
  if not chunk then
    errors.showSyntax(problem, text)
    return false, problem
  end

  modules.running[environment] = console.host.reloaded and true
  local threadGlobals = getfenv(0)
  local ok, failure = errors.try(source.asProgram(chunk), table.unpack(arguments))
  -- A program runs on the shell's coroutine, so its `setfenv(0, t)` would outlive it.
  if getfenv(0) ~= threadGlobals then setfenv(0, threadGlobals) end
  modules.running[environment] = nil
  exitStatus = not ok and errors.exitStatus(failure) or nil
  if exitStatus then return exitStatus == 0 end
  if not ok then
    if beforeError then beforeError() end
    errors.show(failure, { [name] = text })
    return false, errors.messageOf(failure)
  end
  return true
end

--- Follows `#!` lines from a program to the one that will run it. A line that names no program here, such as
-- `#!/usr/bin/env lua`, is for another system. Returns the path, text and arguments, or nil and the reason why not.
local function findInterpreter(path, text, arguments)
  for _ = 1, MAX_INTERPRETERS do
    if not text then
      local problem
      text, problem = source.read(path)
      if not text then return nil, problem end
    end

    local words = splitWords(text:match("^#!([^\r\n]*)") or "")
    local interpreter = words[1] and shell.resolveProgram(words[1])
    if words[1] and not interpreter and modules.isVanilla then
      return nil, "Hashbang program not found: " .. words[1]
    end
    if not interpreter then return path, text, arguments end
    if interpreter == SHELL_PATH and #words == 1 then return nil, "Cannot use the shell as a hashbang program" end

    words[#words + 1] = "/" .. path
    table.move(arguments, 1, #arguments, #words + 1, words)
    words[0] = table.remove(words, 1)
    path, text, arguments = interpreter, nil, words
  end
  return nil, "Hashbang recursion depth limit reached when loading file: " .. path
end

local function launch(path, text, arguments, beforeError)
  running[#running + 1] = path
  setTitle(path)

  local program, code, finalArguments = findInterpreter(path, text, arguments)
  local ok, message = false, code
  if program then ok, message = runProgram(program, code, finalArguments, beforeError) else printError(code) end
  console.lastError = message

  running[#running] = nil
  if running[1] then setTitle(running[#running]) end
  return ok
end

--- Runs a program with arguments taken as they are, and returns whether it ended without an error.
function shell.execute(command, ...)
  expect(1, command, "string")
  local arguments = { [0] = command, ... }
  for index = 1, select("#", ...) do expect(index + 1, arguments[index], "string") end

  local path = shell.resolveProgram(command)
  if path then return launch(path, nil, arguments) end
  printError("No such program")
  console.lastError = "No such program: " .. command
  return false
end

--- Joins its arguments into a command line and runs that. Returns whether the program ended without an error.
function shell.run(...)
  local words = splitWords(table.concat({ ... }, " "))
  return words[1] ~= nil and shell.execute(table.unpack(words))
end

--- Makes the shell end once the running program has.
function shell.exit()
  exiting = true
end

--- Returns the working directory.
function shell.dir()
  return directory
end

--- Changes the working directory to an absolute path.
function shell.setDir(path)
  expect(1, path, "string")
  if not fs.isDir(path) then error("Not a directory", 2) end
  directory = fs.combine(path, "")
end

--- Returns the folders searched for programs, separated by colons.
function shell.path()
  return searchPath
end

function shell.setPath(folders)
  searchPath = expect(1, folders, "string")
end

--- Turns a path relative to the working directory into an absolute one, as `fs` needs.
function shell.resolve(path)
  expect(1, path, "string")
  return fs.combine(path:find("^[/\\]") and "" or directory, path)
end

-- Completion asks for these several times at each key.
local searched = {}

local function searchFolders()
  if searched.path ~= searchPath or searched.directory ~= directory then
    local folders = {}
    for folder in searchPath:gmatch("[^:]+") do folders[#folders + 1] = shell.resolve(folder) end
    searched = { path = searchPath, directory = directory, folders = folders }
  end
  return searched.folders
end

local function programAt(path)
  if modules.isFile(path) then return path end
  for _, extension in ipairs(modules.EXTENSIONS) do
    if modules.isFile(path .. extension) then return path .. extension end
  end
  return nil
end

--- Returns the path of the program that a command or an alias runs, or nil.
function shell.resolveProgram(command)
  expect(1, command, "string")
  command = aliases[command] or command
  if command:find("[/\\]") then return programAt(shell.resolve(command)) end
  for _, folder in ipairs(searchFolders()) do
    local path = programAt(fs.combine(folder, command))
    if path then return path end
  end
  return nil
end

--- Lists the programs on the path.
function shell.programs(includeHidden)
  expect(1, includeHidden, "boolean", "nil")
  return require("moonrack.shell.complete").programsIn(searchFolders(), includeHidden, "")
end

--- Returns the path of the running program.
function shell.getRunningProgram()
  return running[#running]
end

--- Returns the suffixes that complete a command line, or nil.
function shell.complete(line)
  expect(1, line, "string")
  if line == "" then return nil end
  return require("moonrack.shell.complete").line(shell, line)
end

--- Returns the suffixes that complete the name of a program.
function shell.completeProgram(name)
  expect(1, name, "string")
  return require("moonrack.shell.complete").program(shell, name, searchFolders())
end

--- Returns a table from the paths of programs to `{ fnComplete = function }`, shared with the shell's parent.
function shell.getCompletionInfo()
  if not completers then
    completers = parent and parent.getCompletionInfo() or {}
    for path, complete in pairs(parent and {} or require "moonrack.completions") do
      completers[path] = { fnComplete = complete }
    end
  end
  return completers
end

--- Has `complete(shell, index, text, previous)` complete the arguments of the program at `path` (no leading slash).
function shell.setCompletionFunction(path, complete)
  expect(1, path, "string")
  expect(2, complete, "function")
  shell.getCompletionInfo()[path] = { fnComplete = complete }
end

function shell.setAlias(alias, program)
  expect(1, alias, "string")
  aliases[alias] = expect(2, program, "string")
end

function shell.clearAlias(alias)
  expect(1, alias, "string")
  aliases[alias] = nil
end

--- Returns a copy of the table from aliases to programs.
function shell.aliases()
  local copy = {}
  for alias, program in pairs(aliases) do copy[alias] = program end
  return copy
end

if multishell then
  --- Runs a command line in a new tab, and returns the tab's number.
  function shell.openTab(...)
    local line = table.concat({ ... }, " ")
    local words = splitWords(line)
    local path = words[1] and shell.resolveProgram(words[1])
    local environment = newEnvironment(fs.getDir(SHELL_PATH))
    if path == SHELL_PATH then return multishell.launch(environment, SHELL_PATH, table.unpack(words, 2)) end
    environment.isTab = true
    if path then return multishell.launch(environment, SHELL_PATH, line) end
    if words[1] then printError("No such program") end
  end

  --- Shows a tab.
  function shell.switchTab(tab)
    expect(1, tab, "number")
    multishell.setFocus(tab)
  end
end

--- Runs what the host asked for: `{ path, args }`, `{ source, name, args }` or `{ line }`.
local function runForHost(request)
  if request.line then return shell.run(request.line) end
  local path = fs.combine(request.path or request.name, "")
  local arguments = { [0] = request.path or request.name, table.unpack(request.args or {}) }
  -- The host has to hear of the error, even if the program left the terminal redirected.
  return launch(path, request.source, arguments, function() term.redirect(terminal) end)
end

if select("#", ...) > 0 then
  if not shell.run(...) and rawget(_ENV, "isTab") then console.reportError() end
  return
end

local host, isFirst = console.host, not console.terminal
console.terminal = console.terminal or terminal

local isQuiet = isFirst and (host.program or host.startupOnly)
if not isQuiet then
  term.setBackgroundColour(colours.black)
  term.setTextColour(term.isColour() and colours.yellow or colours.white)
  print(os.version())
  term.setTextColour(colours.white)
end
if isFirst and host.notice and not isQuiet then printError(host.notice) end
if not parent then shell.execute("/rom/startup.lua") end
if isFirst and (host.program or host.script) then
  local ok = runForHost(host.program or host.script)
  if not ok and not host.program then console.reportError() end
  if host.finished then host.finished(ok, exitStatus) end
end
-- Other tabs may run on. Under `moonrack run --watch`, the host reboots the computer at the next save.
while isQuiet and (host.reloaded or host.startupOnly and not exiting) do coroutine.yield() end

local history = {}
while not exiting do
  term.redirect(terminal)
  setTitle(SHELL_PATH)
  local line = require("moonrack.shell.prompt")(shell, history, multishell)
  if line:find("%S") and history[#history] ~= line then history[#history + 1] = line end
  shell.run(line)
end

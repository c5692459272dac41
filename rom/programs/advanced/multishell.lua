--- Runs programs in tabs, each in a window of its own, starting with a shell. Keys and the mouse go to the tab that is
-- shown, and other events to all. A tab's number is its place in the row, so it changes when an earlier one closes.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect
local console = require "moonrack.console"
local passing = debug and debug.getregistry and debug.getregistry().moonrack_passing

local os, term, resume, status = os, term, coroutine.resume, coroutine.status

--- The events that do not simply go to every tab.
local SOURCES = {
  char = "keyboard", key = "keyboard", key_up = "keyboard", paste = "keyboard", terminate = "keyboard",
  file_transfer = "keyboard", moonrack_run = "keyboard", mouse_click = "mouse", mouse_drag = "mouse",
  mouse_up = "mouse", mouse_scroll = "mouse", term_resize = "screen",
}

local screen = term.current()
local multishell, tabs = {}, {}
local focused, running, tabBar
-- Set when the tabs have to be fitted to the screen again, which waits until none of them is running.
local layoutChanged = false

local function numberOf(wanted)
  for number, tab in ipairs(tabs) do
    if tab == wanted then return number end
  end
end

local function drawTabBar()
  if not tabBar then return end
  tabBar:draw(tabs, focused)
  focused.window.restoreCursor()
end

local function focus(tab)
  if focused and focused ~= tab then focused.window.setVisible(false) end
  focused = tab
  tab.window.setVisible(true)
  drawTabBar()
end

local function noteResult(tab, ok, result)
  tab.terminal, tab.filter = term.current(), result
  if not ok then printError(result) end
  if status(tab.thread) == "dead" then tab.ended, layoutChanged = true, true end
end

local function resumeTab(tab, ...)
  local filter, name = tab.filter, ...
  if tab.ended or filter ~= nil and filter ~= name and name ~= "terminate" then return end

  local outer = running
  running = tab
  term.redirect(tab.terminal)
  local ok, result = resume(tab.thread, ...)
  running = outer
  noteResult(tab, ok, result)
end

--- Returns the row where windows start, and their size.
local function windowArea()
  local width, height = screen.getSize()
  if tabBar then return 2, width, height - 1 end
  return 1, width, height
end

--- Shows or hides the tab bar as the number of tabs demands, and fits every window into what is left.
local function fitWindows()
  tabBar = #tabs > 1 and (tabBar or require("moonrack.shell.tabbar")(screen)) or nil
  local top, width, height = windowArea()
  for _, tab in ipairs(tabs) do
    local window = tab.window
    local oldWidth, oldHeight = window.getSize()
    local x, y = window.getCursorPos()
    if y > height and y <= oldHeight then
      window.scroll(y - height)
      window.setCursorPos(x, height)
    end
    window.reposition(1, top, width, height)
    if width ~= oldWidth or height ~= oldHeight then tab.resized = true end
  end
  drawTabBar()
end

local function settleLayout()
  layoutChanged = false
  for number = #tabs, 1, -1 do
    if tabs[number].ended and table.remove(tabs, number) == focused and #tabs > 0 then
      focus(tabs[math.max(number - 1, 1)])
    end
  end
  fitWindows()
  for number = 1, #tabs do
    local tab = tabs[number]
    if tab.resized then
      tab.resized = false
      resumeTab(tab, "term_resize")
    end
  end
end

--- Runs a program in a new tab, behind the one that is shown, and returns the tab's number.
function multishell.launch(environment, path, ...)
  expect(1, environment, "table")
  expect(2, path, "string")

  local tab = { title = fs.getName(path), used = #tabs == 0, ended = false }
  tab.thread = coroutine.create(function(...)
    os.run(environment, path, ...)
    -- The output of a program that ended without any input stays until it has been read.
    if not tab.used then
      term.setCursorBlink(false)
      print("Press any key to continue")
      os.pullEvent("char")
    end
  end)

  local top, width, height = windowArea()
  if #tabs == 1 then top, height = 2, height - 1 end
  tab.window = window.create(screen, 1, top, width, height, false)
  tab.terminal = tab.window
  tabs[#tabs + 1] = tab
  local number = #tabs
  if not focused then focus(tab) end
  if number > 1 then
    -- This stops `passEvents`, which knows of only one tab.
    SOURCES[1] = false
    fitWindows()
    layoutChanged = true
  end

  local terminal = term.current()
  resumeTab(tab, ...)
  term.redirect(terminal)
  return number
end

--- Returns the number of the tab that is shown.
function multishell.getFocus()
  return numberOf(focused)
end

--- Shows a tab, and returns whether it exists.
function multishell.setFocus(number)
  expect(1, number, "number")
  if tabs[number] then focus(tabs[number]) end
  return tabs[number] ~= nil
end

--- Returns the number of the tab that the caller runs in.
function multishell.getCurrent()
  return numberOf(running)
end

function multishell.getCount()
  return #tabs
end

--- Returns the title of a tab, or nil.
function multishell.getTitle(number)
  expect(1, number, "number")
  return tabs[number] and tabs[number].title
end

function multishell.setTitle(number, title)
  expect(1, number, "number")
  expect(2, title, "string")
  if not tabs[number] then return end
  tabs[number].title = title
  drawTabBar()
end

local function handleMouse(name, button, x, y, ...)
  local barShows = tabBar and not (screen.getGraphicsMode and screen.getGraphicsMode())
  if not barShows then return resumeTab(focused, name, button, x, y, ...) end
  if type(y) ~= "number" then return end
  if y > 1 then return resumeTab(focused, name, button, x, y - 1, ...) end

  if name == "mouse_scroll" then tabBar:scroll(button) end
  focus(name == "mouse_click" and tabBar:click(x) or focused)
end

local function dispatch(...)
  local source = SOURCES[...]
  if not source then
    for number = 1, #tabs do resumeTab(tabs[number], ...) end
  elseif source == "screen" then
    for _, tab in ipairs(tabs) do tab.resized = true end
    layoutChanged = true
  else
    focused.used = true
    if source == "mouse" then handleMouse(...) else resumeTab(focused, ...) end
  end
end

--- Acts on what `passEvents` has returned.
local function afterPassing(tab, filters, ended, ...)
  running = nil
  if ended then return noteResult(tab, ...) end
  noteResult(tab, true, filters[1])
  if ended == false then dispatch(...) elseif not layoutChanged then dispatch(os.pullEventRaw()) end
end

local function passToOnlyTab()
  local tab = tabs[1]
  local filters = { tab.filter }
  running, SOURCES[1] = tab, nil
  term.redirect(tab.terminal)
  afterPassing(tab, filters, passing.passEvents(passing.plain, { tab.thread }, filters, nil, SOURCES))
end

-- While events are passed, no other coroutine can redirect the terminal beside the multishell that the bios starts.
local mayPass = not console.terminal and passing and passing.os == os

-- Before the first shell has started, no program can have got hold of the screen.
if not console.terminal then
  console.unsharedScreen, console.unwatchedScreen = screen, console.host.unwatched and screen or nil
end
screen.clear()
multishell.launch({ shell = _ENV.shell, multishell = multishell }, "/rom/programs/shell.lua")
while true do
  while layoutChanged do settleLayout() end
  if #tabs == 0 then break end
  if mayPass and #tabs == 1 then passToOnlyTab() else dispatch(os.pullEventRaw()) end
end
term.redirect(screen)

--- The items of the editor's menu. Each reports its outcome on the status line.
local cli = require("moonrack.programs.cli")
local files = require("moonrack.programs.files")
local screen = require("moonrack.programs.screen")
local strings = require("cc.strings")
local tabs = require("moonrack.programs.tabs")

local actions = {}

local RUNNER = "/rom/modules/main/moonrack/programs/edit/runner.lua"

--- The names of the items that make sense for this file on this computer.
function actions.available(editor)
  local items = {}
  if not editor.readOnly then items[#items + 1] = "Save" end
  if shell.openTab then items[#items + 1] = "Run" end
  if peripheral.find("printer") then items[#items + 1] = "Print" end
  items[#items + 1] = "Exit"
  return items
end

local function store(editor, path)
  local ok, problem = files.write(path, editor.document:contents())
  if not ok then editor:setStatus("Error saving: " .. problem, true) end
  return ok
end

function actions.Save(editor)
  if store(editor, editor.path) then editor:setStatus("Saved to " .. editor.path) end
end

--- Runs the text in a new tab. Unsaved text runs from a hidden copy beside the file, so that `require` works alike.
function actions.Run(editor)
  local path = editor.path
  local unsaved = files.read(path) ~= editor.document:contents()
  if unsaved then
    repeat path = fs.combine(fs.getDir(path), ".run." .. fs.getName(path)) until not fs.exists(path)
    if not store(editor, path) then return end
  end
  local tab = tabs.open(RUNNER, "/" .. path, tostring(unsaved))
  if tab then shell.switchTab(tab) end
end

--- Retries a printer operation until it works. Returns false if the user gives up first.
local function insist(editor, printer, operation)
  while not operation() do
    editor:setStatus(printer.getInkLevel() < 1 and "Printer out of ink, please refill"
      or printer.getPaperLevel() < 1 and "Printer out of paper, please refill"
      or "Printer output tray full, please empty", true)
    editor:drawStatus()
    if parallel.waitForAny(function() sleep(0.5) end, function() os.pullEvent("key") end) == 2 then
      screen.discardInput()
      editor:setStatus("Printing cancelled", true)
      return false
    end
  end
  return true
end

function actions.Print(editor)
  local printer = peripheral.find("printer")
  if not printer then return editor:setStatus("No printer attached", true) end

  local rows, printed, pages = nil, 0, 0
  repeat
    if not insist(editor, printer, printer.newPage) then return end
    local width, height = printer.getPageSize()
    rows = rows or strings.wrap(table.concat(editor.lines, "\n"), width)
    pages = pages + 1
    printer.setPageTitle(fs.getName(editor.path) .. (#rows > height and " (page " .. pages .. ")" or ""))
    for y = 1, height do
      printer.setCursorPos(1, y)
      printer.write(rows[printed + y] or "")
    end
    printed = printed + height
    if not insist(editor, printer, printer.endPage) then return end
  until printed >= #rows
  editor:setStatus("Printed " .. cli.count(pages, "Page"))
end

return actions

--- The menu that Ctrl opens on the bottom row of `edit` and `paint`.
local screen = require("moonrack.programs.screen")

local menu = {}

--- What the bottom row says about the menu, in the longest wording that fits.
function menu.hint(width)
  local brief = screen.fitting(width, "Press Ctrl to access menu", "Press Ctrl for menu")
  return term.isColor() and screen.fitting(width, "Press Ctrl or click here to access menu", brief) or brief
end

--- Whether an event opens the menu, or closes it again.
function menu.isToggle(event, key, held)
  return event == "key" and (key == keys.leftCtrl or key == keys.rightCtrl) and not held
end

local function draw(items, selected)
  local _, height = term.getSize()
  term.setCursorBlink(false)
  screen.row(height, "")
  local x = 1
  for index, item in ipairs(items) do
    if index == selected then screen.text(x, height, "[" .. item .. "]", screen.accent()) end
    screen.text(x + 1, height, item)
    x = x + #item + 2
  end
end

local function itemAt(items, x)
  for _, item in ipairs(items) do
    x = x - #item - 2
    if x <= 0 then return item end
  end
end

local function itemStartingWith(items, letter)
  for _, item in ipairs(items) do
    if item:sub(1, 1) == letter:upper() then return item end
  end
end

--- Shows the menu until the user leaves it, calling `redraw` if the screen changes size. Returns the chosen item.
-- Pasting begins with Ctrl too, so a paste closes the menu and is returned second.
function menu.choose(items, redraw)
  local selected, isOpenerDown = 1, true
  while true do
    draw(items, selected)
    local event, value, x, y = os.pullEvent()
    if menu.isToggle(event, value, x) then
      return nil
    elseif event == "key_up" and (value == keys.leftCtrl or value == keys.rightCtrl) or event == "mouse_up" then
      isOpenerDown = false
    elseif event == "key" then
      -- Ctrl+S types no character.
      if value == keys.s and isOpenerDown and itemStartingWith(items, "s") then return itemStartingWith(items, "s") end
      if value == keys.left then selected = (selected - 2) % #items + 1 end
      if value == keys.right then selected = selected % #items + 1 end
      if value == keys.enter or value == keys.numPadEnter then return items[selected] end
      -- Some keyboards send AltGr as Ctrl and then the right Alt.
      if value == keys.rightAlt then return nil end
    elseif event == "char" and itemStartingWith(items, value) then
      return itemStartingWith(items, value)
    elseif event == "mouse_click" then
      return y == select(2, term.getSize()) and itemAt(items, x) or nil
    elseif event == "paste" then
      return nil, value
    elseif event == "term_resize" then
      redraw()
    end
  end
end

return menu

--- Terminals that occupy a rectangle of another, and remember their contents.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect
local console = require "moonrack.console"

local floor, lower, rep, sub, tostring, type = math.floor, string.lower, string.rep, string.sub, tostring, type
local frexp, unpackRGB = math.frexp, colors.unpackRGB

local DIGITS, WHITE, BLACK = {}, 0x1, 0x8000
for exponent = 0, 15 do DIGITS[2 ^ exponent] = ("%x"):format(exponent) end

--- Takes the highest colour of a set, as the screen does. Errors blame the caller of the window's method.
local function highestColour(set)
  if not (set >= 1 and set <= 0xFFFF) then error("Colour out of range", 3) end
  local _, exponent = frexp(set)
  return 2 ^ (exponent - 1)
end

local function graphicsModeOf(terminal)
  return terminal.getGraphicsMode and terminal.getGraphicsMode()
end

--- Makes a window of `width` by `height` at `left`, `top` of `parent`. It has every method of a terminal and those
-- below, and draws on its parent while it is visible, which by default it is.
function create(parent, left, top, width, height, visible)
  expect(1, parent, "table")
  expect(2, left, "number")
  expect(3, top, "number")
  width = floor(expect(4, width, "number"))
  height = floor(expect(5, height, "number"))
  visible = expect(6, visible, "boolean", "nil") ~= false
  if parent == term then error("term is not a recommended window parent, try term.current() instead", 2) end

  local window = {}
  local cursorX, cursorY, blinking = 1, 1, false
  local textColour, backgroundColour = WHITE, BLACK
  -- A row is three strings, in the form that `blit` takes.
  local texts, inks, papers = {}, {}, {}
  local reds, greens, blues = {}, {}, {}

  local function blankRow()
    return rep(" ", width), rep(DIGITS[textColour], width), rep(DIGITS[backgroundColour], width)
  end

  local function eraseRows(first, last)
    local text, ink, paper = blankRow()
    for y = first, last do texts[y], inks[y], papers[y] = text, ink, paper end
  end

  local function showCursor()
    if parent == console.unwatchedScreen then return end
    if cursorX >= 1 and cursorX <= width and cursorY >= 1 and cursorY <= height then
      parent.setCursorPos(left + cursorX - 1, top + cursorY - 1)
    else
      parent.setCursorPos(0, 0)
    end
  end

  local function showRows(first, last)
    if parent == console.unwatchedScreen then return end
    for y = first, last do
      parent.setCursorPos(left, top + y - 1)
      parent.blit(texts[y], inks[y], papers[y])
    end
    parent.setTextColor(textColour)
    showCursor()
  end

  local function showPaletteSlot(slot, mode)
    parent.setPaletteColour(mode == 2 and slot - 1 or 2 ^ (slot - 1), reds[slot], greens[slot], blues[slot])
  end

  local function shareGraphics()
    for name in pairs(console.GRAPHICS) do window[name] = parent[name] end
  end

  local function put(text, ink, paper)
    local first, y = cursorX, cursorY
    local last = first + #text - 1
    cursorX = last + 1
    if y < 1 or y > height or first > width or last < 1 then
      if visible then showRows(1, 0) end
      return
    end

    if first < 1 or last > width then
      local from, to = first < 1 and 2 - first or 1, width - first + 1
      text, ink, paper = sub(text, from, to), sub(ink, from, to), sub(paper, from, to)
      if first < 1 then first = 1 end
      if last > width then last = width end
    end
    if first == 1 and last == width then
      texts[y], inks[y], papers[y] = text, ink, paper
    else
      local oldText, oldInk, oldPaper = texts[y], inks[y], papers[y]
      texts[y] = sub(oldText, 1, first - 1) .. text .. sub(oldText, last + 1)
      inks[y] = sub(oldInk, 1, first - 1) .. ink .. sub(oldInk, last + 1)
      papers[y] = sub(oldPaper, 1, first - 1) .. paper .. sub(oldPaper, last + 1)
    end
    if visible then showRows(y, y) end
  end

  local function resize(newWidth, newHeight)
    local oldWidth, oldHeight = width, math.max(height, 0)
    width, height = newWidth, newHeight
    local text, ink, paper = blankRow()
    for y = 1, oldHeight do
      if y > height then
        texts[y], inks[y], papers[y] = nil, nil, nil
      elseif width ~= oldWidth then
        texts[y] = sub(texts[y] .. text, 1, #text)
        inks[y] = sub(inks[y] .. ink, 1, #text)
        papers[y] = sub(papers[y] .. paper, 1, #text)
      end
    end
    eraseRows(oldHeight + 1, height)
  end

  function window.write(text)
    if type(text) ~= "string" then text = tostring(text) end
    put(text, rep(DIGITS[textColour], #text), rep(DIGITS[backgroundColour], #text))
  end

  function window.blit(text, ink, paper)
    if type(text) ~= "string" then expect(1, text, "string") end
    if type(ink) ~= "string" then expect(2, ink, "string") end
    if type(paper) ~= "string" then expect(3, paper, "string") end
    if #ink ~= #text or #paper ~= #text then error("Arguments must be the same length", 2) end
    put(text, lower(ink), lower(paper))
  end

  function window.clear()
    if visible and graphicsModeOf(parent) then return parent.clear() end
    eraseRows(1, height)
    if visible then showRows(1, height) end
  end

  function window.clearLine()
    if cursorY < 1 or cursorY > height then return end
    eraseRows(cursorY, cursorY)
    if visible then showRows(cursorY, cursorY) end
  end

  function window.scroll(rows)
    if type(rows) ~= "number" then expect(1, rows, "number") end
    rows = floor(rows)
    if rows == 0 then return end

    local text, ink, paper = blankRow()
    local first, last, step = 1, height, 1
    if rows < 0 then first, last, step = height, 1, -1 end
    for y = first, last, step do
      local from = y + rows
      texts[y], inks[y], papers[y] = texts[from] or text, inks[from] or ink, papers[from] or paper
    end
    if not visible or parent == console.unwatchedScreen then return end
    -- A tab that fills a screen with nothing else on it can let that scroll, which makes printing several times faster.
    if rows == 1 and top == 1 and parent == console.unsharedScreen then
      parent.scroll(1)
      showRows(height, height)
    else
      showRows(1, height)
    end
  end

  function window.getCursorPos()
    return cursorX, cursorY
  end

  function window.setCursorPos(x, y)
    if type(x) ~= "number" then expect(1, x, "number") end
    if type(y) ~= "number" then expect(2, y, "number") end
    -- A row of NaN would pass every test of being outside the window.
    cursorX, cursorY = x == x and floor(x) or 0, y == y and floor(y) or 0
    if visible then showCursor() end
  end

  function window.getCursorBlink()
    return blinking
  end

  function window.setCursorBlink(blink)
    if type(blink) ~= "boolean" then expect(1, blink, "boolean") end
    blinking = blink
    if visible then parent.setCursorBlink(blink) end
  end

  -- PrimeUI finds a window's parent as the first upvalue of the first upvalue of `isColor`, so this step must stay.
  local function parentIsColour()
    return parent.isColor()
  end

  function window.isColour()
    return parentIsColour()
  end

  function window.getTextColour()
    return textColour
  end

  function window.setTextColour(colour)
    textColour = DIGITS[colour] and colour or highestColour(expect(1, colour, "number"))
    if visible then parent.setTextColor(textColour) end
  end

  function window.getBackgroundColour()
    return backgroundColour
  end

  function window.setBackgroundColour(colour)
    backgroundColour = DIGITS[colour] and colour or highestColour(expect(1, colour, "number"))
  end

  function window.getPaletteColour(colour)
    if graphicsModeOf(parent) == 2 then return parent.getPaletteColour(colour) end
    local _, slot = frexp(highestColour(expect(1, colour, "number")))
    return reds[slot], greens[slot], blues[slot]
  end

  function window.setPaletteColour(colour, red, green, blue)
    local mode = graphicsModeOf(parent)
    expect(1, colour, "number")
    local slot = mode == 2 and floor(colour) + 1 or select(2, frexp(highestColour(colour)))
    expect(2, red, "number")
    if green == nil and blue == nil then red, green, blue = unpackRGB(red) end
    if slot < 1 or slot > 16 then return parent.setPaletteColour(colour, red, green, blue) end
    reds[slot], greens[slot], blues[slot] = red, expect(3, green, "number"), expect(4, blue, "number")
    if visible then showPaletteSlot(slot, mode) end
  end

  function window.getSize(mode)
    if mode and window.getGraphicsMode and (mode == true or type(mode) == "number" and mode > 0) then
      return parent.getSize(mode)
    end
    return width, height
  end

  --- Returns the text of a row, its text colours and its background colours, as `blit` takes them.
  function window.getLine(y)
    if type(y) ~= "number" then expect(1, y, "number") end
    if not texts[y] then error("Line is out of range.", 2) end
    return texts[y], inks[y], papers[y]
  end

  function window.isVisible()
    return visible
  end

  --- Shows or hides the window. Hiding stops its drawing, but does not erase it from the parent.
  function window.setVisible(show)
    if type(show) ~= "boolean" then expect(1, show, "boolean") end
    if show == visible then return end
    visible = show
    if show then window.redraw() end
  end

  --- Draws the whole window and its palette on the parent, if it is visible.
  function window.redraw()
    if not visible then return end
    local mode = graphicsModeOf(parent)
    for slot = 1, 16 do showPaletteSlot(slot, mode) end
    parent.setCursorBlink(blinking)
    showRows(1, height)
  end

  --- Gives the parent this window's cursor, if it is visible.
  function window.restoreCursor()
    if not visible then return end
    parent.setCursorBlink(blinking)
    showRows(1, 0)
  end

  --- Returns where the top left corner is on the parent.
  function window.getPosition()
    return left, top
  end

  --- Moves the window, and optionally changes its size and its parent.
  function window.reposition(newLeft, newTop, newWidth, newHeight, newParent)
    expect(1, newLeft, "number")
    expect(2, newTop, "number")
    if newWidth ~= nil or newHeight ~= nil then
      expect(3, newWidth, "number")
      expect(4, newHeight, "number")
    end
    parent = expect(5, newParent, "table", "nil") or parent
    if newParent then shareGraphics() end
    left, top = newLeft, newTop
    if newWidth then resize(floor(newWidth), floor(newHeight)) end
    window.redraw()
  end

  window.isColor = window.isColour
  window.getTextColor, window.setTextColor = window.getTextColour, window.setTextColour
  window.getBackgroundColor, window.setBackgroundColor = window.getBackgroundColour, window.setBackgroundColour
  window.getPaletteColor, window.setPaletteColor = window.getPaletteColour, window.setPaletteColour

  shareGraphics()
  local byIndex = graphicsModeOf(parent) == 2
  for slot = 1, 16 do
    reds[slot], greens[slot], blues[slot] = parent.getPaletteColour(byIndex and slot - 1 or 2 ^ (slot - 1))
  end
  eraseRows(1, height)
  window.redraw()
  return window
end

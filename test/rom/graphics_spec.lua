-- CraftOS-PC's graphics modes, as programs see them. What viewers see is in test/terminal.

local function pixels(x, y, width, height, screen)
  local rows = (screen or term).getPixels(x, y, width, height, true)
  for index, row in ipairs(rows) do
    rows[index] = row:gsub(".", function(byte) return byte == "\15" and "." or ("%x"):format(byte:byte()) end)
  end
  return table.concat(rows, " ")
end

after_each(function()
  term.setGraphicsMode(1)
  term.clear()
  term.setGraphicsMode(false)
end)

describe("a graphics mode", function()
  it("is chosen by number or boolean, and has six by nine pixels to a cell", function()
    local modes = {}
    for index, mode in ipairs { true, 2, 0, 1, false } do
      term.setGraphicsMode(mode)
      modes[index] = term.getGraphicsMode()
    end
    expect(modes).toEqual { 1, 2, false, 1, false }
    expect({ { term.getSize(1) }, { term.getSize(true) }, { term.getSize(0) } })
      .toEqual { { 306, 171 }, { 306, 171 }, { 51, 19 } }
    expect(function() term.setGraphicsMode(3) end).toFail("bad argument #1 (invalid mode 3)")
    expect(function() term.setGraphicsMode() end).toFail("bad argument #1 (expected boolean or number, got nil)")
  end)

  it("takes colours in mode 1 and indexes in mode 2, for pixels and the palette", function()
    term.setGraphicsMode(1)
    term.setPixel(0, 0, colours.red)
    term.setPixel(306, 0, colours.red)
    expect({ term.getPixel(0, 0), term.getPixel(1, 0), term.getPixel(-1, 0) }).toEqual { colours.red, colours.black }
    term.setGraphicsMode(2)
    term.setPixel(305, 170, 200)
    term.setPaletteColour(200, 0x0000FF)
    term.setPaletteColour(3, 1, 0, 0)
    expect({ term.getPixel(0, 0), term.getPixel(305, 170), term.getPaletteColour(200) }).toEqual { 14, 200, 0, 0, 1 }
    expect(function() term.setPixel(0, 0, 256) end).toFail("bad argument #3 (invalid color 256)")
    local inner = window.create(term.current(), 1, 1, 2, 2)
    term.setGraphicsMode(false)
    expect({ inner.getPaletteColour(colours.lightBlue) }).toEqual { 1, 0, 0 }
    expect({ term.getPaletteColour(colours.lightBlue) }).toEqual { 1, 0, 0 }
    expect(select("#", term.getPixel(0, 0))).toBe(0)
  end)

  it("draws strings, lists with holes and fills, clipped at every edge", function()
    term.setGraphicsMode(2)
    term.drawPixels(-1, -1, { "\9\9\9", "\9\1\2", { 9, -1, 3, 4 } })
    term.drawPixels(0, 2, { "\5\5\5", { nil, 6, 6 }, "\7" }, 2, 2)
    term.drawPixels(3, -5, 8, 1, 7)
    expect(pixels(0, 0, 4, 5)).toBe("12.8 .348 55.. .6.. ....")
    term.drawPixels(304, 170, { "\1\2\3", "\4" })
    term.drawPixels(-1e15, -1e15, 0, 10, 1e15)
    expect(term.getPixels(304, 170, 3, 2)).toEqual { { 1, 2, -1 }, { -1, -1, -1 } }
    expect(function() term.drawPixels(0, 0, 1) end).toFail("bad argument #4")
    expect(function() term.drawPixels(0, 0, {}, -1) end).toFail("bad argument #4 (width cannot be negative)")
    expect(function() term.getPixels(0, 0, 1e4, 1e9) end).toFail("not enough memory")
  end)

  it("gives back a whole screen that it can draw again", function()
    term.setGraphicsMode(1)
    local picture = {}
    for y = 1, 171 do
      picture[y] = {}
      for x = 1, 306 do picture[y][x] = 2 ^ (x * y % 16) end
    end
    term.drawPixels(0, 0, picture)
    local strings = term.getPixels(0, 0, 306, 171, true)
    term.clear()
    expect(pixels(0, 0, 3, 1)).toBe("...")
    term.drawPixels(0, 0, strings)
    expect(textutils.serialiseJSON(term.getPixels(0, 0, 306, 171)) == textutils.serialiseJSON(picture)).toBe(true)
  end)

  it("keeps the text for later, and is reached through any redirect", function()
    local screen = term.current()
    term.setCursorPos(1, 1)
    term.setGraphicsMode(1)
    term.write("kept")
    term.clear()
    term.redirect({})
    term.setPixel(0, 0, colours.white)
    term.redirect(screen)
    expect({ screen.getLine(1):sub(1, 4), pixels(0, 0, 2, 1) }).toEqual { "kept", "0." }
  end)

  it("is a monitor's own", function()
    periphemu.create("left", "monitor")
    local monitor = peripheral.wrap("left")
    local inner = window.create(monitor, 1, 1, 5, 5)
    inner.setGraphicsMode(2)
    inner.setPixel(1, 0, 7)
    expect({ monitor.getGraphicsMode(), term.getGraphicsMode() }).toEqual { 2, false }
    expect(pixels(0, 0, 2, 1, monitor)).toEqual ".7"
  end)

  it("makes paintutils draw pixels", function()
    term.setGraphicsMode(1)
    paintutils.drawBox(1, 1, 3, 3, colours.orange)
    paintutils.drawFilledBox(5, 2, 4, 1, colours.magenta)
    term.setGraphicsMode(2)
    paintutils.drawLine(1, 4, 2, 4, 9)
    paintutils.drawImage(paintutils.parseImage("4 5"), 3, 4)
    expect(pixels(0, 0, 5, 4)).toBe("11122 1.122 111.. 994.5")
  end)
end)

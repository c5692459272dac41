--- Draws with whole cells as pixels. A colour that is given becomes the background colour, which is the default.
-- In a graphics mode it draws real pixels, still counted from 1.

local require = dofile("rom/modules/main/moonrack/system.lua")
local expect = require("cc.expect").expect
local splitMark = require("moonrack.source").splitMark

local floor = math.floor

local function graphicsMode()
  return term.getGraphicsMode and term.getGraphicsMode()
end

--- Starts to draw in a colour. In a graphics mode, returns it as `term.setPixel` takes it.
local function choose(colour)
  local mode = graphicsMode()
  -- Mode 2 numbers its colours in another way, and most of them cannot be the background.
  if mode == 2 then return colour or tonumber(colors.toBlit(term.getBackgroundColour()), 16) end
  if colour then term.setBackgroundColour(colour) end
  return mode and term.getBackgroundColour()
end

local function plot(x, y, pixel)
  if pixel then return term.setPixel(x - 1, y - 1, pixel) end
  term.setCursorPos(x, y)
  term.write(" ")
end

--- Checks the arguments that all shapes take, blaming their caller, and returns whole corners and any pixel.
local function beginShape(...)
  for index = 1, 5 do
    local value = select(index, ...)
    if type(value) ~= "number" and (index < 5 or value ~= nil) then
      error(("bad argument #%d (number expected, got %s)"):format(index, type(value)), 3)
    end
  end
  local startX, startY, endX, endY, colour = ...
  return floor(startX), floor(startY), floor(endX), floor(endY), choose(colour)
end

local function drawPixelRectangle(filled, x, y, width, height, pixel)
  if filled then return term.drawPixels(x, y, pixel, width, height) end
  for _, edge in ipairs { y, y + height - 1 } do term.drawPixels(x, edge, pixel, width, 1) end
  for _, edge in ipairs { x, x + width - 1 } do term.drawPixels(edge, y, pixel, 1, height) end
end

local function drawRectangle(filled, startX, startY, endX, endY, pixel)
  local left, right = math.min(startX, endX), math.max(startX, endX)
  local top, bottom = math.min(startY, endY), math.max(startY, endY)
  if pixel then return drawPixelRectangle(filled, left - 1, top - 1, right - left + 1, bottom - top + 1, pixel) end
  local digit = colors.toBlit(term.getBackgroundColour())
  local blanks, digits = (" "):rep(right - left + 1), digit:rep(right - left + 1)
  for y = top, bottom do
    term.setCursorPos(left, y)
    if filled or y == top or y == bottom then
      term.blit(blanks, digits, digits)
    else
      term.blit(" ", digit, digit)
      term.setCursorPos(right, y)
      term.blit(" ", digit, digit)
    end
  end
end

--- Parses an image in the format of `paint`, a blit digit for each pixel, into rows of colours. 0 is transparent.
function parseImage(source)
  expect(1, source, "string")
  local image = {}
  for line in (splitMark(source):gsub("\r\n", "\n") .. "\n"):gmatch("([^\n]*)\n") do
    local row = {}
    for x = 1, #line do row[x] = colors.fromBlit(line:sub(x, x)) or 0 end
    image[#image + 1] = row
  end
  return image
end

--- Reads an image from a file, or returns nil if there is none.
function loadImage(path)
  expect(1, path, "string")
  local file = fs.open(path, "r")
  if not file then return nil end
  local source = file.readAll()
  file.close()
  return parseImage(source)
end

function drawPixel(x, y, colour)
  expect(1, x, "number")
  expect(2, y, "number")
  plot(x, y, choose(expect(3, colour, "number", "nil")))
end

function drawLine(startX, startY, endX, endY, colour)
  local pixel
  startX, startY, endX, endY, pixel = beginShape(startX, startY, endX, endY, colour)
  -- Always going rightwards makes a line cover the same cells whichever end is given first.
  if endX < startX then startX, startY, endX, endY = endX, endY, startX, startY end

  local steps = math.max(endX - startX, math.abs(endY - startY))
  local x, y, stepX, stepY = startX, startY, (endX - startX) / steps, (endY - startY) / steps
  for _ = 0, steps do
    plot(floor(x + 0.5), floor(y + 0.5), pixel)
    x, y = x + stepX, y + stepY
  end
end

--- Draws the outline of a rectangle.
function drawBox(startX, startY, endX, endY, colour)
  drawRectangle(false, beginShape(startX, startY, endX, endY, colour))
end

function drawFilledBox(startX, startY, endX, endY, colour)
  drawRectangle(true, beginShape(startX, startY, endX, endY, colour))
end

--- Draws an image with its top left corner at `left`, `top`.
function drawImage(image, left, top)
  expect(1, image, "table")
  expect(2, left, "number")
  expect(3, top, "number")
  for y = 1, #image do
    local row = image[y]
    for x = 1, #row do
      if row[x] > 0 then
        term.setBackgroundColour(row[x])
        plot(left + x - 1, top + y - 1, choose())
      end
    end
  end
end
